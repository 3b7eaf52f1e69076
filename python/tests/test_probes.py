import random

import pytest

import poolbench as pb


def shuffled(n, seed):
    return random.Random(seed).sample(range(n), n)


def all_pairs(values):
    return {"pairs": sum(1 for place in range(len(values)) for _ in values[:place])}


def test_a_function_gets_its_prepared_input_and_its_counts_are_judged():
    results = pb.probe(all_pairs, prepare=shuffled, counters=True, n=[8, 16, 32, 64, 128, 256], seeds=2)
    assert all(row.counters == {"pairs": row.n * (row.n - 1) / 2} for row in results.rows)
    assert results.fit("all_pairs", "pairs").degree.value == pytest.approx(2, abs=0.01)
    assert results.at_most("n^2", "pairs") and not results.at_most("n log n", "pairs")


def test_a_function_of_n_gets_each_size_and_seed_once_after_a_warm_up():
    calls = []
    pb.probe({"mine": lambda n, seed: calls.append((n, seed))}, n=[1, 5], seeds=2)
    assert calls[0] == calls[1] and sorted(calls[1:]) == [(1, 0), (1, 1), (5, 0), (5, 1)]


def test_chosen_sizes_end_where_a_function_fails_or_hangs():
    def fails(n):
        assert n <= 20

    def hangs(n):
        while n > 20:
            pass

    rows = pb.probe(fails, hangs, budget=60, time_limit=0.2, seeds=1).rows
    assert {row.method for row in rows if row.status == "finished"} == {"fails", "hangs"}
    assert max(row.n for row in rows if row.status == "finished") == 20
    assert [(row.n, row.note[:14]) for row in rows if row.status == "out_of_range"] == [(21, "AssertionError")]


def test_a_function_that_never_works_is_an_error_with_its_message():
    with pytest.raises(RuntimeError, match="works at no size.*`prepare` failed: KeyError"):
        pb.probe(len, prepare=lambda n: {}[n])


def test_lazy_work_is_not_taken_for_constant():
    with pytest.raises(RuntimeError, match="would not be timed"):
        pb.probe(lambda n: (k * k for k in range(n)))


def test_a_command_is_probed_and_can_call_poolbench():
    cells = """sh -c '"$POOLBENCH" generate tight -m 2 -n {n} -q 1 | "$POOLBENCH" cells - --json'"""
    rows = pb.probe(cells, n=[2, 4], seeds=1).rows
    assert sorted(row.counters["reported_cells"] for row in rows) == [3, 5]
    with pytest.raises(ValueError, match="a command for commands"):
        pb.probe(cells, prepare=shuffled)
