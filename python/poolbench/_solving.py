"""Solving a network, counting its cells, and checking a certificate."""

from typing import SupportsIndex

from . import _native
from ._answers import Binding, CellCount, Clash, Explanation, Jump, Proved, Route, Solution, Unused
from ._network import Network, native
from ._values import FilePath, decode, fraction, optional_count


def solve(
    network: Network,
    method: str = "auto",
    *,
    threads: SupportsIndex | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    certificate: bool | FilePath | None = False,
    explain: bool = False,
) -> Solution:
    """Finds a cheapest flow, on all threads unless told otherwise.

    `gap` stops the solve once no flow can be better by that fraction. `certificate` is a file to write a proof to, or
    True to return one. `explain` adds the conflict, or each limit's worth; its solves share the time limit.
    """
    if explain and gap is not None:
        raise ValueError("an explanation needs the optimum, so it takes no gap")
    answer, why, proof = _native.solve(
        native(network), method, optional_count("threads", threads), time_limit, gap, certificate or False, explain
    )
    fields = decode(answer)
    fields["objective_exact"] = fraction(fields["objective_exact"])
    fields["_arcs"] = fields.pop("flows")
    return Solution(**fields, explanation=_explanation(why) if why else None, certificate=proof)


def _explanation(text: str) -> Explanation:
    parts = decode(text)
    if route := parts["route"]:
        parts["route"] = Route(**route | {"arcs": list(map(tuple, route["arcs"]))})
    for name, record in ("conflict", Clash), ("binding", Binding), ("jumps", Jump):
        # The JSON leaves `to` out where a limit is on a node.
        parts[name] = [record({"node": None, "to": None} | limit) for limit in parts[name]]
    return Explanation(**parts | {"unused": list(map(Unused, parts["unused"]))})


def count_cells(
    network: Network, *, threads: SupportsIndex | None = None, time_limit: float | None = None
) -> CellCount:
    """Counts the cells and output sets of a one-pool instance exactly."""
    return CellCount(**decode(_native.count_cells(native(network), optional_count("threads", threads), time_limit)))


def verify(network: Network, certificate: bytes | FilePath) -> Proved:
    """Checks a certificate, or a file of one, in rationals and with no solver. A false one raises ValueError."""
    fields = decode(_native.verify(native(network), certificate))
    return Proved(**fields | {"objective_exact": fraction(fields["objective_exact"])})
