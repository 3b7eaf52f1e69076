#!/usr/bin/env python3
"""Race a SCIP model of one pool against `search`. It needs `pip install pyscipopt`."""

import sys

from pyscipopt import Model, quicksum

import poolbench as pb

STATUSES = {"optimal": "optimal", "gaplimit": "optimal", "infeasible": "infeasible", "timelimit": "time_limit"}


def scip(network: pb.Network, time_limit: float) -> dict[str, object]:
    """The P-formulation, for the open arcs and upper quality limits that `anchored` has."""
    instance = network.to_dict()
    inputs, outputs = instance["components"], instance["products"]
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": time_limit, "limits/gap": 1e-6})

    feeds = [(node, model.addVar(lb=node["lower"], ub=node["upper"])) for node in inputs]
    sales = [(node, model.addVar(lb=node["lower"], ub=node["upper"])) for node in outputs]
    total = model.addVar(ub=instance["pool_size"][network.pools[0]])
    model.addCons(quicksum(flow for _, flow in feeds) == total)
    model.addCons(quicksum(flow for _, flow in sales) == total)
    for quality in network.qualities:
        values = [node["quality"][quality] for node in inputs]
        blend = model.addVar(lb=min(values), ub=max(values))
        model.addCons(quicksum(node["quality"][quality] * flow for node, flow in feeds) == blend * total)
        for node, flow in sales:
            model.addCons(blend * flow <= node["quality_upper"][quality] * flow)
    cost, revenue = (quicksum(node["price"] * flow for node, flow in side) for side in (feeds, sales))
    model.setObjective(cost - revenue)

    model.optimize()
    if model.getStatus() == "userinterrupt":  # SCIP takes Ctrl-C for itself.
        raise KeyboardInterrupt
    return {
        "status": STATUSES[model.getStatus()],
        "objective": model.getObjVal() if model.getNSols() else None,
        "lower_bound": model.getDualbound(),
        "seconds": model.getSolvingTime(),
        "nodes": model.getNNodes(),
    }


def main() -> int:
    methods = {"search": "search", "scip": scip}
    results = pb.sweep("anchored", m=3, n=[2, 3, 4, 6, 8, 12, 16, 24], q=3, seeds=3, methods=methods, time_limit=10)
    print(results)
    print(f"Report: {results.folder / 'report.html'}")
    return 1 if results.faults else 0


if __name__ == "__main__":
    sys.exit(main())
