#here = loc("sum.c":3:1)
module @kernels attributes {note = "a } in a string"} {
  ssp.library @shared {
    operator_type @divide [#ssp.latency<7>, limit<1>]
  }
  ssp.instance @"old style" of "ModuloProblem" {
    library @own {
      operator_type @load [latency<2>, limit<2>]
    }
    graph {
      %pair:2 = operation<@own::@load>(%last [dist<1>]) {tag = 1 : i32} loc(#here)
      %x, %last = operation<@shared::@divide>(%pair#1) []
      operation<@load>(%x,)
    }
  }
}

// -----

ssp.instance @chained of "ChainingProblem" {
  library {
    operator_type @add [latency<0>, incDelay<2.5 : f32>]
  }
  graph {
    operation<@add>() [t<0>, z<0.0>]
  }
}

// -----

ssp.library @shared {
  operator_type @divide [latency<9>]
}
ssp.instance of "CyclicProblem" [II<1>] {
  graph {
    operation<@shared::@divide> @"a\22b"() [t<0>]
  }
}
