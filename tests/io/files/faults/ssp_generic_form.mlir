// What CIRCT 1.162.0 prints with generic op form for ssp_qualified_own_library.mlir's twin. Right: II 2.
"builtin.module"() ({
  "ssp.instance"() <{problemName = "ModuloProblem", sym_name = "loop"}> ({
    "ssp.library"() <{sym_name = "types"}> ({
      "ssp.operator_type"() <{sspProperties = [#ssp.latency<1>], sym_name = "one"}> : () -> ()
    }) : () -> ()
    "ssp.resource"() <{sym_name = "units"}> ({
      "ssp.resource_type"() <{sspProperties = [#ssp.limit<1>], sym_name = "port"}> : () -> ()
    }) : () -> ()
    "ssp.graph"() ({
      "ssp.operation"() <{sspProperties = [#ssp.opr<@one>, #ssp.rsrcs<[@port]>]}> : () -> ()
      "ssp.operation"() <{sspProperties = [#ssp.opr<@one>, #ssp.rsrcs<[@port]>]}> : () -> ()
    }) : () -> ()
  }) : () -> ()
}) : () -> ()
