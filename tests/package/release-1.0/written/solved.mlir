// A running sum through one memory port.
ssp.instance @running_sum of "ModuloProblem" [II<2>] {
  library {
    operator_type @memory [latency<2>]
    operator_type @add [latency<1>]
  }
  resource {
    resource_type @port [limit<1>]
    resource_type @adder
  }
  graph {
    %0 = operation<@memory> @read(@write [dist<3>]) uses[@port] [t<0>]
    %1 = operation<@add>(%0, %1 [dist<1>]) uses[@adder] [t<2>]
    operation<@memory> @write(%1) uses[@port] [t<3>]
  }
}
