"""What solving returns. The names are those of the command's JSON, which docs/formats.md defines."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ._values import Record, fraction, short_repr


class Flow(Record):
    """The amount on one arc. `from` is a keyword, so write `flow["from"]`."""

    __slots__ = ()
    to: str
    flow: float
    flow_exact: Fraction | None

    def __repr__(self) -> str:
        return f"Flow({self['from']!r} -> {self.to!r}: {self.flow})"


class _Limit(Record):
    __slots__ = ()
    node: str
    to: str | None
    """The arc's other end, if the limit is on one arc."""
    limit: str
    level: float


class Clash(_Limit):
    """One of the limits that cannot all hold."""

    __slots__ = ()
    _shown = ("node", "to", "limit", "feasible_at")
    feasible_at: float | None
    give: float | None
    suffices: bool
    proved: bool


class Binding(_Limit):
    """A limit that the optimum is at, with the profit per unit of loosening it."""

    __slots__ = ()
    _shown = ("node", "to", "limit", "worth")
    worth: float | None
    error: float | None
    step: float
    proved: bool


class Jump(_Limit):
    """A level of one limit at which the profit jumps."""

    __slots__ = ()
    _shown = ("node", "to", "limit", "at", "gain")
    at: float | None
    gain: float | None


class Unused(Record):
    """An input that the optimum does without, with the price below which it would come in."""

    __slots__ = ()
    _shown = ("node", "price", "entry_price")
    node: str
    price: float
    entry_price: float | None
    lowest_tried: float
    proved: bool


@dataclass(frozen=True)
class Route:
    """A flow that can be added any number of times. Its amounts and profit are for one unit sold."""

    arcs: list[tuple[str, str, float]]
    profit: float
    missing_capacities: list[str]


@dataclass(frozen=True)
class Explanation:
    """Why an answer is what it is; see docs/explanations.md."""

    explained: bool
    """Whether every part was found and proved."""
    conflict: list[Clash]
    route: Route | None
    binding: list[Binding]
    jumps: list[Jump]
    unused: list[Unused]

    def __repr__(self) -> str:
        sizes = [f"{len(getattr(self, part))} {part}" for part in ("conflict", "binding", "jumps", "unused")]
        shown = [size for size in sizes if not size.startswith("0")] + ["a route"] * bool(self.route)
        return f"Explanation({', '.join([f'explained={self.explained}', *shown])})"


@dataclass(frozen=True)
class Solution:
    """An answer. Its objective is a cost, so profit is negative."""

    status: str
    """`optimal`, `infeasible`, `unbounded`, `time_limit`, `within_tolerance` or `numerical_trouble`."""
    method: str
    objective: float | None
    objective_exact: Fraction | None
    best_exact_objective: float | None
    lower_bound: float | None
    exact: bool
    gap: float
    tolerance: float
    lps: int
    cells: int | None
    output_sets: int | None
    cell_bound: int | None
    sharper_bound: int | None
    seconds: float
    explanation: Explanation | None
    """With `explain=True`."""
    certificate: bytes | None
    """With `certificate=True`."""
    _arcs: list[dict[str, Any]]

    @cached_property
    def flows(self) -> list[Flow]:
        """The arcs that carry flow. Making their Fractions takes a third as long as a small solve, so it waits."""
        return [Flow(arc, flow_exact=fraction(arc["flow_exact"])) for arc in self._arcs]

    def __repr__(self) -> str:
        return short_repr(self, "status", "objective", "method")


@dataclass(frozen=True)
class CellCount:
    """The size of a one-pool instance's arrangement. The counts are None at the time limit."""

    cells: int | None
    output_sets: int | None
    cell_bound: int
    sharper_bound: int
    seconds: float

    def __repr__(self) -> str:
        return f"CellCount(cells={self.cells}, output_sets={self.output_sets})"


@dataclass(frozen=True)
class Proved:
    """What a certificate proves."""

    claim: str
    """`optimal`, `infeasible`, `unbounded` or `bound`."""
    answer: str | None
    """One of the first three, if the certificate settles the instance. A bound does within 1e-6 of its flow."""
    objective: float | None
    objective_exact: Fraction | None
    lower_bound: float | None
    sentence: str

    def __repr__(self) -> str:
        return f"Proved({self.sentence})"
