import math
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import poolbench as pb


def test_closed_forms_get_their_laws_and_predictions():
    doubling = pb.fit(range(8, 21), (2**n for n in range(8, 21)))
    assert (doubling.verdict, doubling.named_laws) == ("exponential", ["2^n"])
    assert float(doubling.base) == pytest.approx(2)
    assert doubling.predict(30).value == pytest.approx(2**30)
    assert doubling.size_at(2**40).value == pytest.approx(40)


def test_the_gate_is_true_only_where_the_law_holds():
    sizes = 2 ** np.arange(3, 12)
    pairs = pb.fit(pd.Series(sizes), sizes * (sizes - 1) / 2)
    assert pairs.at_most("n^2")
    assert pairs.at_most("n log n") == "exceeded" and not pairs.at_most("n log n")
    assert pb.fit([1, 2], [1, 4]).at_most("n^2") is pb.Compliance.UNKNOWN and not pb.Compliance.UNKNOWN
    with pytest.raises(ValueError, match='"fast": expected 1, log n'):
        pairs.at_most("fast")


def test_unfinished_runs_are_censored_however_they_are_written():
    sizes = np.arange(4, 18)
    seconds = np.outer(2.0**sizes / 1000, [0.98, 1, 1.02])
    capped = pb.fit(sizes, np.minimum(seconds, 60), time_limit=60)
    assert (capped.verdict, capped.censored, max(capped.sizes)) == ("exponential", 6, 15)
    for mark in None, math.nan, math.inf:
        assert pb.fit(sizes, np.where(seconds < 60, seconds, mark)).base == capped.base


def test_a_notebook_gets_a_plot_in_which_labels_stay_text():
    fit = pb.fit([1, 2, 4, 8, 16], [1, 4, 16, 64, 256], measure="<script>a & b", axis="<k>")
    assert "<script>a & b" in "".join(ElementTree.fromstring(fit._repr_svg_()).itertext())
    assert "<script>" not in fit._repr_html_()
    assert ElementTree.fromstring(pb.fit([1], [None]).to_svg()).tag.endswith("svg")


@pytest.mark.parametrize(
    ("sizes", "values", "message"),
    [
        ([1, 2, 3], [1, 2], "3 sizes and 2 values"),
        ([], [], "0 sizes"),
        ([1, 2], [1, -2], "measurement 1: the size 2 and the value -2 must be positive"),
        ([1, 2], [1, -math.inf], "must be positive"),
        ([1, math.nan], [1, 2], "must be positive and finite"),
        ([1, 2], [1, 2**2000], "no float"),
        ([1, 2], [1, "slow"], "slow"),
    ],
)
def test_bad_measurements_are_refused(sizes, values, message):
    with pytest.raises(ValueError, match=message):
        pb.fit(sizes, values)
