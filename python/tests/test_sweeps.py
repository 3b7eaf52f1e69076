import functools
import signal
import threading
import time
import typing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import poolbench as pb


def anchored(n, seed):
    return pb.generate("anchored", m=3, n=n, q=2, seed=seed)


def exact(network, time_limit):
    return pb.solve(network, threads=1).objective_exact


def only_row(method, **keys):
    return pb.sweep(anchored, n=3, seeds=1, methods={"mine": method}, **keys).rows[0]


def test_rows_are_those_of_runs_csv_and_a_second_call_runs_nothing(command):
    calls = []

    def mine(network, time_limit):
        calls.append(threading.current_thread())
        return exact(network, time_limit)

    def run():
        methods = {"naive": "naive", "ours": "search", "mine": mine}
        return pb.sweep(anchored, n=np.arange(4, 12), seeds=2, methods=methods, out="mine")

    results = run()
    assert set(calls) == {threading.main_thread()}
    assert len(results.rows) == 48 and {row.status for row in results.rows} == {"optimal"}
    frame, stored = pd.DataFrame(results.rows), pd.read_csv("mine/runs.csv")
    assert list(frame) == list(stored) == list(typing.get_type_hints(pb.Row))[1:]
    for column in "n", "method", "objective", "seconds", "lps", "cell_bound":
        pd.testing.assert_series_equal(frame[column], stored[column])
    assert results.fit("naive", "lps").base.value == pytest.approx(2)
    assert results.at_most("polynomial", "lps") == "exceeded"
    calls.clear()
    assert run().rows == results.rows and not calls
    assert command("report", "mine").returncode == 0


def test_a_generator_may_give_a_dict_and_gets_the_other_axes():
    def make(n, seed, q):
        return pb.generate("tight", m=2, n=n, q=q, seed=seed).to_dict()

    rows = pb.sweep(make, n=[2, 3], q="n", seeds=1, methods="cells").rows
    assert sorted(row.cells for row in rows) == [1 + 2 * 2, 1 + 3 * 3]


@pytest.mark.parametrize(
    ("method", "note"),
    [
        (lambda network, limit: 1 / 0, "ZeroDivisionError: division by zero"),
        (lambda network: 0, "TypeError"),
        (lambda network, limit: None, "it returned None"),
        (lambda network, limit: float("nan"), "`optimal` needs an `objective`"),
        (lambda network, limit: {"status": "great"}, "unknown variant `great`"),
        (lambda network, limit: {"objective": 0, "seconds": 1e6}, "it cannot have measured"),
    ],
)
def test_a_failing_method_is_an_error_row(method, note):
    with pytest.warns(pb.PoolbenchWarning, match=note):
        row = only_row(method)
    assert row.status == "error" and note in row.note


@pytest.mark.parametrize(("make", "note"), [(lambda n, seed: {}[n], "KeyError: 3"), (lambda n, seed: 7, "a Network")])
def test_a_failing_generator_is_an_error_row(make, note):
    with pytest.warns(pb.PoolbenchWarning, match=note):
        assert pb.sweep(make, n=3, seeds=1).rows[0].status == "error"


def test_a_wrong_cost_is_a_fault_and_passes_no_gate():
    with pytest.warns(pb.PoolbenchWarning, match="more in .faults"):
        results = pb.sweep(anchored, n=range(3, 9), seeds=1, methods=["naive", lambda network, limit: -1e9])
    assert len(results.faults) == 6
    assert results.fit("naive", "lps").at_most("3^n") and not results.at_most("3^n", "lps")


def test_a_fuller_answer_keeps_its_bound_clock_and_counters():
    row = only_row(lambda *_: {"objective": np.float32(-2), "seconds": 0.25, "nodes": np.int64(7), "model": object()})
    assert (row.objective, row.seconds, row.cpu_seconds, row.counters) == (-2, 0.25, None, {"nodes": 7})
    row = only_row(lambda *_: {"status": "time_limit", "objective": -2, "lower_bound": -3})
    assert (row.status, row.objective, row.best_objective, row.lower_bound) == ("time_limit", None, -2, -3)
    assert only_row(lambda network, _: pb.solve(network, "naive")).lps == 8


def test_a_first_call_that_imports_its_solver_is_no_measurement():
    clocks = [0.001, 0.5]

    def mine(network, time_limit):
        time.sleep(0.1)
        return {"objective": 0, "seconds": clocks.pop()}

    assert only_row(mine).seconds == 0.001


def test_the_time_limit_binds_a_function_and_spares_the_users_alarm():
    def endless(network, time_limit):
        while True:
            pass

    late = only_row(exact, time_limit=1e-9)
    assert (late.status, late.objective) == ("time_limit", None) and late.best_objective < 0
    signal.alarm(1000)
    assert only_row(endless, time_limit=0.01).status == "time_limit"
    assert signal.alarm(0) > 0 and signal.getsignal(signal.SIGALRM) is signal.SIG_DFL


def helper_of(source):
    names = {"__name__": "notebook"}
    exec(source + "\ndef mine(network, limit): return helper()", names)  # noqa: S102, as a notebook runs a cell.
    return names["mine"]


@pytest.mark.parametrize(
    "method_with",
    [
        lambda cost: lambda network, limit: cost,
        lambda cost: functools.partial(lambda network, limit, cost: cost, cost=cost),
        lambda cost: helper_of(f"def helper(): return {cost}"),
        lambda cost: helper_of(f"COST = {cost}\ndef helper(): return COST"),
        lambda cost: helper_of(f"import functools\n@functools.cache\ndef helper(): return {cost}"),
    ],
)
def test_an_edited_function_does_not_take_over_the_rows(method_with):
    assert only_row(method_with(-1), out="kept") == only_row(method_with(-1), out="kept")
    with pytest.raises(ValueError, match="holds results of another definition"):
        only_row(method_with(-2), out="kept")
    assert only_row(method_with(-2), out="kept", overwrite=True).objective == -2


def test_without_a_folder_each_sweep_gets_its_own():
    folders = [pb.sweep("tight", m=2, n=2, q=1, seeds=1).folder for _ in range(2)]
    assert folders == [Path("runs/tight-1").absolute(), Path("runs/tight-2").absolute()]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"methods": "fast"}, 'unknown method "fast"'),
        ({"methods": {"naive": exact}}, "needs a name of its own"),
        ({"methods": {"naive": "search"}}, "needs a name of its own"),
        ({"methods": [exact, exact]}, "is the name of two"),
        ({"n": []}, "at least 1 value"),
        ({"n": range(10**15)}, "limit"),
        ({"n": [-1]}, "n: expected a whole number"),
        ({"time_limit": float("nan")}, "positive number of seconds"),
    ],
)
def test_a_bad_sweep_is_refused_before_it_writes(keys, message):
    with pytest.raises(ValueError, match=message):
        pb.sweep("anchored", **{"m": 3, "n": 4, "q": 2} | keys)
    assert not Path("runs").exists()
