#!/usr/bin/env python3
"""Run SCIP, HiGHS and Gurobi on poolbench's LP files, on one thread and to a gap of 1e-6.

    scripts/peers.py install [SOLVER...]     put the solvers' packages into .venv; each is optional
    scripts/peers.py compare FILE...         each solver's best formulation beside poolbench, as CSV
    scripts/peers.py solve SOLVER FORM FILE  one run, in the protocol of `poolbench sweep`
    scripts/peers.py lp SOLVER FILE.lp       the same for any LP file

Times are each solver's own clock, which leaves out start-up and reading the model.
"""

import argparse
import csv
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
POOLBENCH = os.environ.get("POOLBENCH", str(ROOT / "target" / "release" / "poolbench"))
PACKAGES = {"gurobi": "gurobipy", "scip": "pyscipopt", "highs": "highspy"}
# The likeliest winner comes first, because later forms only get the time that they have to beat.
FORMS = {"gurobi": ["milp", "pq", "p"], "scip": ["milp", "pq", "p"], "highs": ["milp"]}
GAP = 1e-6
# Two answers within their gaps, with room for the solvers' feasibility tolerances.
AGREEMENT = 1e-5
OWN_REPEATS = 5
# A sweep kills a solver at its deadline. So it is stopped this share of the limit earlier, within these seconds.
RESERVE, LEAST_RESERVE, MOST_RESERVE = 0.05, 0.05, 10.0


@dataclass
class Answer:
    status: str
    objective: float | None = None
    seconds: float | None = None
    note: str = ""
    lower_bound: float | None = None


def time_left() -> float:
    """The seconds that a solver may take from now on."""
    limit = float(os.environ.get("POOLBENCH_TIME_LIMIT", "20"))
    if "POOLBENCH_DEADLINE" not in os.environ:
        return limit
    reserve = min(max(RESERVE * limit, LEAST_RESERVE), MOST_RESERVE)
    return max(0.0, float(os.environ["POOLBENCH_DEADLINE"]) - time.time() - reserve)


def finite(value: float, infinity: float) -> float | None:
    return value if abs(value) < infinity else None


def report(answer: Answer) -> None:
    print(json.dumps(asdict(answer)), flush=True)


def run_gurobi(model_file: Path, threads: int) -> Answer:
    import gurobipy as gp

    version = "Gurobi " + ".".join(map(str, gp.gurobi.version()))
    try:
        with gp.Env(params={"OutputFlag": 0}) as env, gp.read(str(model_file), env) as model:
            for name, value in {"Threads": threads, "MIPGap": GAP, "NonConvex": 2}.items():
                model.setParam(name, value)
            model.setParam("TimeLimit", time_left())
            model.optimize()
            if model.Status == gp.GRB.INF_OR_UNBD:
                # Presolve cannot tell which. Without its dual reductions, Gurobi can.
                model.setParam("DualReductions", 0)
                model.setParam("TimeLimit", time_left())
                model.reset()
                model.optimize()
            statuses = {
                gp.GRB.OPTIMAL: "optimal",
                gp.GRB.INFEASIBLE: "infeasible",
                gp.GRB.UNBOUNDED: "unbounded",
                gp.GRB.TIME_LIMIT: "time_limit",
            }
            if model.Status not in statuses:
                return Answer("error", note=f"{version}: status {model.Status}")
            objective = model.ObjVal if model.SolCount and model.Status != gp.GRB.UNBOUNDED else None
            has_bound = model.Status in (gp.GRB.OPTIMAL, gp.GRB.TIME_LIMIT)
            bound = finite(getattr(model, "ObjBound", math.inf), gp.GRB.INFINITY) if has_bound else None
            return Answer(statuses[model.Status], objective, model.Runtime, version, bound)
    except gp.GurobiError as error:
        unlicensed = error.errno in (gp.GRB.Error.SIZE_LIMIT_EXCEEDED, gp.GRB.Error.NO_LICENSE)
        return Answer("not_applicable", note=f"{version}: past its licence") if unlicensed else failure(error)


def run_scip(model_file: Path, threads: int) -> Answer:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(model_file))
    version = f"SCIP {model.version()}"
    is_solving = True

    def so_far(status: str) -> Answer:
        objective = model.getSolObjVal(model.getBestSol()) if model.getNSols() and status != "unbounded" else None
        bound = finite(model.getDualbound(), model.infinity())
        return Answer(status, objective, model.getSolvingTime(), version, bound)

    def report_progress(*_: object) -> None:
        # Freeing the tree raises the bound too, which proves nothing.
        if is_solving:
            report(so_far("time_limit"))

    # SCIP can pass its limit by more than the reserve. If it is then killed, its last line still counts.
    if "POOLBENCH_DEADLINE" in os.environ:
        events = [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND, pyscipopt.SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
        model.attachEventHandlerCallback(report_progress, events)
    model.setParams({"limits/gap": GAP, "limits/time": time_left(), "lp/threads": threads})
    model.optimize()
    is_solving = False
    status = {"gaplimit": "optimal", "timelimit": "time_limit"}.get(model.getStatus(), model.getStatus())
    if status not in ("optimal", "infeasible", "unbounded", "time_limit"):
        return Answer("error", note=f"SCIP: status {status}")
    return so_far(status)


def run_highs(model_file: Path, threads: int) -> Answer:
    import highspy

    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", threads)
    model.setOptionValue("mip_rel_gap", GAP)
    if model.readModel(str(model_file)) == highspy.HighsStatus.kError:
        return Answer("not_applicable", note="HiGHS cannot read this model")
    model.setOptionValue("time_limit", time_left())
    model.run()
    name = model.modelStatusToString(model.getModelStatus()).lower()
    status = {"time limit reached": "time_limit"}.get(name, name)
    if status not in ("optimal", "infeasible", "unbounded", "time_limit"):
        return Answer("error", note=f"HiGHS: status {name}")
    info = model.getInfo()
    has_values = status in ("optimal", "time_limit")
    has_flow = has_values and info.primal_solution_status == highspy.kSolutionStatusFeasible
    objective = model.getObjectiveValue() if has_flow else None
    # A model without binaries has no tree, and no bound from one.
    bound = finite(info.mip_dual_bound, math.inf) if has_values and info.mip_node_count >= 0 else None
    return Answer(status, objective, model.getRunTime(), f"HiGHS {model.version()}", bound)


RUNNERS: dict[str, Callable[[Path, int], Answer]] = {"gurobi": run_gurobi, "scip": run_scip, "highs": run_highs}


def failure(cause: object) -> Answer:
    return Answer("error", note=" ".join(str(cause).split())[-200:])


def solve(solver: str, form: str, instance: Path) -> Answer:
    threads = int(os.environ.get("POOLBENCH_THREADS", "1"))
    with tempfile.TemporaryDirectory() as scratch:
        model_file = Path(scratch) / "model.lp"
        command = [POOLBENCH, "export", "--format", form, "--out", str(model_file), "--", str(instance)]
        export = subprocess.run(command, capture_output=True, text=True, check=False)
        if export.returncode:
            return Answer("not_applicable", note=f"the instance has no {form} form")
        try:
            return RUNNERS[solver](model_file, threads)
        except ImportError:
            return Answer("not_applicable", note=f"not installed; run scripts/peers.py install {solver}")
        except Exception as error:  # noqa: BLE001, since PySCIPOpt raises the base class itself.
            return failure(f"{solver}: {error}")


def ask(command: list[str], limit: float) -> Answer:
    """Runs a solver in a process of its own, so that a crash or a hang is only a row."""
    environment = os.environ | {"POOLBENCH_TIME_LIMIT": str(limit), "POOLBENCH_THREADS": "1"}
    try:
        run = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=limit + 10, check=False)
    except subprocess.TimeoutExpired:
        return Answer("time_limit", note="killed")
    if run.returncode:
        return failure(f"exit {run.returncode}: {run.stderr[-150:]}")
    reply = json.loads(run.stdout.splitlines()[-1])
    note = reply.get("note") or reply.get("method", "")
    return Answer(reply["status"], reply["objective"], reply["seconds"], note, reply.get("lower_bound"))


def our_answer(instance: Path, limit: float) -> Answer:
    """The median of several fresh processes, since one run may take under a millisecond."""
    command = [POOLBENCH, "solve", "--threads", "1", "--time-limit", str(limit), "--json", "--", str(instance)]
    first = ask(command, limit)
    if first.status != "optimal":
        return first
    runs = [first] + [ask(command, limit) for _ in range(OWN_REPEATS - 1)]
    return sorted(runs, key=lambda run: run.seconds or math.inf)[OWN_REPEATS // 2]


def agree(a: Answer, b: Answer) -> bool:
    if a.objective is None or b.objective is None:
        return a.status == b.status
    return math.isclose(a.objective, b.objective, rel_tol=AGREEMENT, abs_tol=AGREEMENT)


def as_text(cell: str) -> str:
    """Keeps a spreadsheet from running a name as a formula."""
    return "'" + cell if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def compare(instances: list[Path], solvers: list[str], forms: list[str], limit: float) -> int:
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["file", "solver", "form", "time_limit", "status", "objective", "seconds", "note", "lower_bound"])
    ratios: dict[str, list[float]] = {name: [] for name in [*solvers, "best peer"]}
    wrong = 0

    def record(instance: Path, solver: str, form: str, allowed: float, answer: Answer) -> None:
        cells = [allowed, answer.status, answer.objective, answer.seconds, as_text(answer.note), answer.lower_bound]
        table.writerow([as_text(instance.name), solver, form, *cells])
        sys.stdout.flush()

    for instance in instances:
        ours = our_answer(instance, limit)
        record(instance, "poolbench", "", limit, ours)
        best: dict[str, float] = {}
        for solver, form in ((name, kind) for name in solvers for kind in FORMS[name] if kind in forms):
            allowed = min(limit, best.get(solver, limit))
            answer = ask([sys.executable, __file__, "solve", solver, form, str(instance.resolve())], allowed)
            if {answer.status, ours.status} <= {"optimal", "infeasible", "unbounded"}:
                if agree(answer, ours):
                    best[solver] = min(allowed, answer.seconds or allowed)
                else:
                    answer.status, wrong = "disagrees", wrong + 1
            record(instance, solver, form, allowed, answer)
        if best and ours.seconds:
            for name, seconds in (best | {"best peer": min(best.values())}).items():
                ratios[name].append(seconds / ours.seconds)

    for name, leads in ratios.items():
        summary = f"{name}: solved {len(leads)} of {len(instances)}"
        if leads:
            mean, least = statistics.geometric_mean(leads), min(leads)
            summary += f"; its time over poolbench's is {mean:.4g} in geometric mean, and at least {least:.3g}"
        print(summary, file=sys.stderr)
    if wrong:
        print(f"{wrong} answers disagree with poolbench's", file=sys.stderr)
    return 1 if wrong else 0


def install(solvers: list[str]) -> int:
    subprocess.run([sys.executable, "-m", "venv", str(VENV)], check=True)
    pip = [str(VENV / "bin" / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    failed = [solver for solver in solvers if subprocess.run([*pip, PACKAGES[solver]], check=False).returncode]
    if failed:
        print(f"could not install {', '.join(failed)}; the others work without", file=sys.stderr)
    return 1 if failed else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("install").add_argument("solvers", nargs="*", metavar="SOLVER")
    one = commands.add_parser("solve")
    one.add_argument("solver", choices=PACKAGES)
    one.add_argument("form", choices=FORMS["scip"])
    one.add_argument("file", type=Path)
    plain = commands.add_parser("lp")
    plain.add_argument("solver", choices=PACKAGES)
    plain.add_argument("file", type=Path)
    many = commands.add_parser("compare")
    many.add_argument("files", nargs="+", type=Path)
    many.add_argument("--solver", action="append", choices=PACKAGES, help="only this solver; may be repeated")
    many.add_argument("--form", action="append", choices=FORMS["scip"], help="only this formulation; may be repeated")
    many.add_argument("--time-limit", type=float, default=20, metavar="SECONDS")
    arguments = parser.parse_args()

    if arguments.command == "install":
        if unknown := set(arguments.solvers) - set(PACKAGES):
            parser.error(f"unknown solver {', '.join(unknown)}; choose from {', '.join(PACKAGES)}")
        return install(arguments.solvers or list(PACKAGES))
    python = VENV / "bin" / "python"
    if python.exists() and Path(sys.prefix).resolve() != VENV.resolve():
        os.execv(python, [str(python), __file__, *sys.argv[1:]])
    if arguments.command == "lp":
        report(RUNNERS[arguments.solver](arguments.file, 1))
        return 0
    if not Path(POOLBENCH).is_file():
        parser.error(f"{POOLBENCH} is missing; run `cargo build --release`, or set POOLBENCH")
    if arguments.command == "solve":
        report(solve(arguments.solver, arguments.form, arguments.file))
        return 0
    solvers, forms = arguments.solver or list(PACKAGES), arguments.form or FORMS["scip"]
    return compare(arguments.files, solvers, forms, arguments.time_limit)


if __name__ == "__main__":
    sys.exit(main())
