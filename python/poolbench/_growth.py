"""Growth verdicts. docs/growth.md states the rules."""

import html
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, SupportsFloat, TypeAlias

from . import _native
from ._values import decode

Run: TypeAlias = SupportsFloat | None


class Compliance(str, Enum):
    """What measurements say of a law, from best to worst. Only HOLDS is true, so that `assert` is a check."""

    HOLDS = "holds"
    UNKNOWN = "unknown"
    EXCEEDED = "exceeded"

    if TYPE_CHECKING:  # Otherwise stubtest takes this for str's.

        def __new__(cls, value: str) -> "Compliance": ...  # noqa: PYI034, since Python 3.10 has no Self.

    def __bool__(self) -> bool:
        return self is Compliance.HOLDS

    def __str__(self) -> str:
        return str(self.value)


@dataclass(frozen=True)
class Estimate:
    """A number with its 95% interval."""

    value: float
    low: float
    high: float
    _text: str = field(compare=False)

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        return self._text


def _estimate(parts: tuple[float, float, float, str] | None) -> Estimate | None:
    return None if parts is None else Estimate(*parts)


@dataclass(frozen=True)
class Fit:
    """How one series grows. A notebook shows its plot."""

    verdict: str
    """`constant`, `polynomial`, `subexponential`, `exponential`, `superexponential` or `inconclusive`."""
    note: str
    """Why the verdict is inconclusive, or should be taken with care."""
    brief: str
    """The verdict and its estimate, in a few words."""
    degree: Estimate | None
    """Of the best polynomial, whatever the verdict."""
    base: Estimate | None
    """Of the best exponential, whatever the verdict."""
    factor_degree: Estimate | None
    power: Estimate | None
    doubling: Estimate | None
    named_laws: list[str]
    """All that the measurements allow, such as `n log n`."""
    sizes: list[float]
    """Those that were fitted."""
    censored: int
    """How many runs did not finish."""
    foretold: bool | None
    """Whether the smaller sizes foretold the larger ones."""
    method: str
    subject: str
    axis: str
    measure: str
    is_main: bool
    """Whether it is the measure that a report leads with."""
    _finding: _native.Finding = field(compare=False)

    def predict(self, size: float) -> Estimate | None:
        """What a measurement at `size` would give. With no verdict, the interval spans both laws."""
        return _estimate(self._finding.predict(size))

    def size_at(self, value: float) -> Estimate | None:
        """The size at which the verdict's law reaches `value`, such as 3600 seconds."""
        return _estimate(self._finding.size_at(value))

    def at_most(self, law: str) -> Compliance:
        """Whether the growth stays within a law such as `n log n`, `n^2.5`, `2^n` or `polynomial`."""
        return Compliance(self._finding.at_most(law))

    def to_svg(self) -> str:
        """The measurements and their law, as a plot."""
        return self._finding.svg()

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(f'{self.subject}: {self.brief}')}</p>{self.to_svg()}"

    def __repr__(self) -> str:
        return f"Fit({self.subject}: {self.brief})"


def fit_of(finding: _native.Finding) -> Fit:
    estimates = {name: _estimate(parts) for name, parts in finding.estimates()}
    return Fit(**decode(finding.describe()) | estimates, _finding=finding)


def fit(
    sizes: Iterable[SupportsFloat],
    values: Iterable[Run | Iterable[Run]],
    *,
    time_limit: float | None = None,
    axis: str = "n",
    measure: str = "value",
) -> Fit:
    """Judges how positive `values` grow with their `sizes`.

    A size may repeat, or have a list of values. None, NaN, infinity and any value from `time_limit` up are runs that
    did not finish. `axis` and `measure` label the plot.
    """
    if time_limit is not None and not time_limit > 0:
        raise ValueError("time_limit: expected a positive number")
    sizes, values = list(sizes), list(values)
    if len(sizes) != len(values) or not sizes:
        raise ValueError(f"there are {len(sizes)} sizes and {len(values)} values; give one value, or list, per size")
    try:
        runs = [
            (float(size), run)
            for size, value in zip(sizes, values, strict=True)
            for run in _runs(value, time_limit or math.inf)
        ]
    except (OverflowError, TypeError) as error:
        raise ValueError(f"a size or value is no float: {error}") from None
    return fit_of(_native.fit(runs, time_limit, axis, measure))


def _runs(value: Run | Iterable[Run], limit: float) -> Iterator[float | None]:
    for run in value if isinstance(value, Iterable) and not isinstance(value, str) else [value]:
        yield None if run is None or not float(run) < limit else float(run)
