"""What a sweep or a probe returns."""

from dataclasses import dataclass
from pathlib import Path

from ._growth import Compliance, Fit
from ._values import Record


class Row(Record):
    """A row of runs.csv, whose columns docs/formats.md defines."""

    __slots__ = ()
    _shown = ("instance", "method", "status", "seconds")
    family: str
    m: int
    n: int
    q: int
    seed: int | None
    method: str
    threads: int
    repeat: int
    status: str
    objective: float | None
    seconds: float | None
    cpu_seconds: float | None
    lps: int | None
    cells: int | None
    output_sets: int | None
    cell_bound: int | None
    sharper_bound: int | None
    pools: int
    two_sided: int
    side_by_side: int
    time_limit: float | None
    order: int
    instance: str
    instance_hash: str
    host: str
    note: str
    best_objective: float | None
    lower_bound: float | None
    peak_bytes: int | None
    counters: dict[str, float]


@dataclass(frozen=True)
class Results:
    """What a result folder holds. It prints as the report's summary."""

    rows: list[Row]
    """Earlier ones included."""
    fits: list[Fit]
    """One for each method, axis and measure."""
    faults: list[str]
    """Each failed run, and each disagreement between methods."""
    summary: str
    folder: Path

    def fit(self, method: str | None = None, measure: str | None = None) -> Fit:
        """The one fit of `method` by `measure`. The default measure is the time that the report leads with."""
        found = [fit for fit in self._fits_by(measure) if method in (None, fit.method)]
        if len(found) != 1:
            choices = "; ".join(f"{fit.method!r}, {fit.measure!r}" for fit in found or self.fits)
            raise ValueError(f"{len(found)} fits match; choose among .fits ({choices or 'there are none'})")
        return found[0]

    def at_most(self, law: str, measure: str | None = None) -> Compliance:
        """The worst outcome of all methods. It cannot hold if a run failed."""
        outcomes = [fit.at_most(law) for fit in self._fits_by(measure)]
        if self.faults or not outcomes:
            outcomes.append(Compliance.UNKNOWN)
        return max(outcomes, key=list(Compliance).index)

    def _fits_by(self, measure: str | None) -> list[Fit]:
        if measure is None:
            return [fit for fit in self.fits if fit.is_main]
        if found := [fit for fit in self.fits if fit.measure == measure]:
            return found
        raise ValueError(f"no series has the measure {measure!r}; see .fits")

    def __str__(self) -> str:
        return self.summary

    def __repr__(self) -> str:
        return f"Results({len(self.rows)} rows, {len(self.fits)} fits and {len(self.faults)} faults in {self.folder})"
