ssp.instance @running_sum of "ModuloProblem" [II<2>] {
  library {
    operator_type @latency1 [latency<1>]
    operator_type @latency2 [latency<2>]
  }
  resource {
    resource_type @port [limit<1>]
  }
  graph {
    %v0 = operation<@latency2> @read(@write [dist<3>]) uses[@port] [t<0>]
    %1 = operation<@latency1>(%v0, %1 [dist<1>]) [t<2>]
    operation<@latency2> @write(%1) uses[@port] [t<3>]
  }
}
