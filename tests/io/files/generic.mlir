// loop.mlir in the generic form.
"builtin.module"() ({
  "ssp.instance"() <{problemName = "ModuloProblem", sspProperties = [#ssp.II<2>], sym_name = "running_sum"}> ({
    "ssp.library"() ({
      "ssp.operator_type"() <{sspProperties = [#ssp.latency<2>], sym_name = "memory"}> : () -> ()
      "ssp.operator_type"() {sspProperties = [#ssp.latency<1>], sym_name = "add"} : () -> ()
    }) : () -> ()
    "ssp.resource"() ({
      "ssp.resource_type"() <{sspProperties = [#ssp.limit<1>], sym_name = "port"}> : () -> ()
    }) : () -> () loc(#here)
    "ssp.graph"() ({
      %0 = "ssp.operation"() <{dependences = [#ssp.dependence<0, "write" : [#ssp.dist<3>]>], name = "read", sspProperties = [#ssp.t<0>, #ssp.opr<@memory>, #ssp.rsrcs<[@port]>]}> : () -> none
      %1 = "ssp.operation"(%0, %1) <{dependences = [#ssp.dependence<1 : [#ssp.dist<1>]>], sspProperties = [#ssp.t<2>, #ssp.opr<@add>]}> {tag = affine_map<(d0, d1) -> (d0)>, seen} : (none, none) -> none
      "ssp.operation"(%1) <{name = "write", sspProperties = [#ssp.t<3>, #ssp.opr<@memory>, #ssp.rsrcs<[@port]>]}> : (none) -> ()
    }) : () -> ()
  }) : () -> ()
}) : () -> ()
#here = loc("sum.c":3:1)
