"""One loop of any size in each input format, for timing the readers: a chain on one resource."""

import json
from pathlib import Path

import product


def json_chain(size: int) -> str:
    problem = {
        "version": 1,
        "resources": [{"name": "unit", "capacity": 1}],
        "operations": [{"name": f"n{op}", "uses": [{"resource": "unit"}]} for op in range(size)],
        "dependences": [
            {"from": f"n{op - 1}", "to": f"n{op}", "latency": 1} for op in range(1, size)
        ],
    }
    return json.dumps(problem)


def dzn_chain(size: int) -> str:
    demands = "\n|".join("1" for _ in range(size))
    arcs = "\n|".join(f"{op}, {op + 1}, 1, 0" for op in range(1, size))
    return (
        f"n_res = 1;\nrcap = [1];\nn_tasks = {size};\nrreq = [|{demands}|];\n"
        f"n_prec = {size - 1};\nprec = [|{arcs}|];\n"
    )


def graphml_chain(size: int) -> str:
    nodes = (f'<node id="n{op}"><data key="uses_resource">unit</data></node>' for op in range(size))
    edges = (f'<edge source="n{op - 1}" target="n{op}"/>' for op in range(1, size))
    return "\n".join(
        ['<graphml><graph edgedefault="directed">', *nodes, *edges, "</graph></graphml>"]
    )


def ssp_chain(size: int) -> str:
    operations = (
        f"%{op} = operation<@step>({f'%{op - 1}' if op else ''}) uses[@unit]" for op in range(size)
    )
    return "\n".join(
        [
            'ssp.instance @chain of "ModuloProblem" {',
            "library { operator_type @step [latency<1>] }",
            "resource { resource_type @unit [limit<1>] }",
            *["graph {", *operations, "}", "}"],
        ]
    )


WRITERS = {"json": json_chain, "dzn": dzn_chain, "graphml": graphml_chain, "mlir": ssp_chain}


def chain(size: int, extension: str) -> Path:
    if extension == "graphml":
        resources = '<Resources><Resource name="unit" limit="1" latency="1" blockingTime="1"/>'
        product.save(f"chains/{size}_RM.xml", resources + "</Resources>")
    return product.save(f"chains/{size}.{extension}", WRITERS[extension](size))


def chain_result(size: int) -> Path:
    """A valid schedule of the JSON chain."""
    schedule = [{"operation": f"n{op}", "start": op} for op in range(size)]
    return product.save(
        f"chains/{size}-result.json", json.dumps({"ii": size, "schedule": schedule})
    )
