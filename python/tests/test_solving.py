import json
import math
import multiprocessing
import pickle
import typing
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest

import poolbench as pb
from poolbench import _values


def test_haverlys_optimum_is_exact_and_its_flows_add_up(haverly):
    best = pb.solve(pb.Network.from_dict(haverly), threads=1)
    assert (best.status, best.objective_exact) == ("optimal", -400)
    assert isinstance(best.objective_exact, Fraction)
    costs = {"a": 6, "b": 16, "c": 10, "pool": 0, "x": -9, "y": -15}
    assert sum((costs[arc["from"]] + costs[arc.to]) * arc.flow_exact for arc in best.flows) == -400
    assert list(pd.DataFrame(best.flows)) == ["from", "to", "flow", "flow_exact"]
    assert repr(best) == "Solution(status='optimal', objective=-400.0, method='spatial')"
    assert pickle.loads(pickle.dumps(best)) == best


def test_a_tight_instance_has_lemma_3s_cells():
    count = pb.count_cells(pb.generate("tight", m=3, n=5, q=3, seed=1))
    assert count.cells == count.cell_bound == sum(math.comb(3, i) * 5**i for i in range(3))


def test_an_exact_value_may_have_any_length():
    assert _values.fraction("-1" + "0" * 5000 + "/3") == Fraction(-(10**5000), 3)


def test_certificates_are_checked(command, haverly):
    network = pb.read("examples/two-tanks.csv")
    best = pb.solve(network, certificate=True)
    proved = pb.verify(network, best.certificate)
    assert (proved.answer, proved.objective_exact) == ("optimal", best.objective_exact)
    pb.solve(network, certificate="tanks.proof")
    assert pb.verify(network, Path("tanks.proof")) == proved
    assert command("verify", "examples/two-tanks.csv", "tanks.proof").stdout == f"Proved {proved.sentence}\n"
    for other, certificate in (pb.Network.from_dict(haverly), best.certificate), (network, best.certificate[:-40]):
        with pytest.raises(ValueError, match="proves nothing"):
            pb.verify(other, certificate)


def test_a_certificate_does_not_replace_its_instance():
    sheet = Path("examples/glass.csv")
    before = sheet.read_bytes()
    with pytest.raises(ValueError, match="would replace an input"):
        pb.solve(pb.read(sheet), certificate=sheet)
    assert sheet.read_bytes() == before


def test_explanations_are_the_commands_and_have_their_declared_keys(command, haverly):
    printed = json.loads(command("solve", "examples/glass.csv", "--explain", "--json").stdout)
    optimum = pb.solve(pb.read("examples/glass.csv"), explain=True).explanation
    assert optimum.binding == [{"to": None} | limit for limit in printed["binding"]]
    haverly["components"].append({"name": "dear", "price": 99, "quality": {"sulfur": 1}})
    haverly["component_to_pool_fraction"].append({"component": "dear", "pool": "pool", "fraction": 1})
    unused = pb.solve(pb.Network.from_dict(haverly), explain=True).explanation.unused
    assert {idle.node: idle.entry_price for idle in unused}["dear"] == pytest.approx(16)
    haverly["products"][1].update(lower=10, quality_upper={"sulfur": 0.5})
    conflict = pb.solve(pb.Network.from_dict(haverly), explain=True).explanation.conflict
    assert {(clash.node, clash.limit) for clash in conflict} == {("y", "minimum"), ("y", "sulfur max")}
    haverly["products"][1].update(upper=None, quality_upper={})
    assert pb.solve(pb.Network.from_dict(haverly), explain=True).explanation.route.profit > 0
    for record in optimum.binding[0], unused[0], conflict[0]:
        assert set(record) == set(typing.get_type_hints(type(record))) - {"_shown"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "fast"}, "unknown method"),
        ({"method": "naive"}, "`naive` does not apply"),
        ({"threads": 0}, "0 threads is outside the limits"),
        ({"threads": -1}, "threads: expected a whole number"),
        ({"time_limit": -1}, "time_limit: expected a number of seconds"),
        ({"time_limit": math.nan}, "time_limit: expected a number of seconds"),
        ({"gap": 2}, "the gap 2 is not a fraction"),
        ({"gap": 0.1, "explain": True}, "takes no gap"),
    ],
)
def test_bad_options_are_refused(haverly, arguments, message):
    with pytest.raises(ValueError, match=message):
        pb.solve(pb.Network.from_dict(haverly), **arguments)


def test_a_time_limit_is_a_status():
    hard = pb.generate("anchored", m=3, n=40, q=3)
    assert pb.solve(hard, "naive", time_limit=0).status == "time_limit"
    assert pb.solve(hard, time_limit=math.inf).status == "optimal"


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_threads_and_forked_processes_get_the_same_answers():
    networks = [pb.generate("anchored", m=3, n=8, q=3, seed=seed) for seed in range(20)]
    costs = [pb.solve(network, "naive").objective_exact for network in networks]
    with ThreadPoolExecutor(4) as threads:
        assert [best.objective_exact for best in threads.map(pb.solve, networks)] == costs
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert [best.objective_exact for best in processes.map_async(pb.solve, networks).get(60)] == costs
