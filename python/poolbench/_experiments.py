"""Sweeps and probes. Their arguments become the keys of a definition, as the command's flags do."""

import json
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count as count_from
from itertools import islice
from pathlib import Path
from typing import SupportsIndex, TypeAlias, TypeVar

from . import _callbacks, _native
from ._callbacks import Function, Generator, Method
from ._command import locate_command
from ._errors import PoolbenchWarning
from ._growth import fit_of
from ._results import Results, Row
from ._values import FilePath, count, decode, is_callable, optional_count, whole_number
from ._versions import version

Axis: TypeAlias = SupportsIndex | Iterable[SupportsIndex] | str
Entry = TypeVar("Entry")

_USUAL_SEEDS = 5
# More than a definition takes, so that an endless range is refused and not listed.
_TOO_MANY_SIZES = 1_000_000


@dataclass
class _Request:
    """As the native module reads it."""

    name: str
    overwrite: bool
    mix: bool
    keys: str = ""
    folder: Path = Path()
    generator: object = None
    methods: list[tuple[str, str, object]] = field(default_factory=list)
    renamed_methods: list[tuple[str, str]] = field(default_factory=list)
    functions: list[tuple[str, str, object]] = field(default_factory=list)


def sweep(
    family: str | Generator,
    *,
    m: Axis | None = None,
    n: Axis | None = None,
    q: Axis | None = None,
    pools: Axis | None = None,
    two_sided: bool = False,
    methods: str | Method | Iterable[str | Method] | Mapping[str, str | Method] = "auto",
    seeds: SupportsIndex | None = None,
    threads: Axis = 1,
    time_limit: float | None = None,
    budget: float | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    mix: bool = False,
) -> Results:
    """Times `methods` on a family's instances, compares their answers, and judges their growth.

    `family` is a name, or a function of n and a seed that returns a Network or its dict. It also gets `m`, `q` and
    `pools` as keywords, where those are given. An axis is a number, several, the name of another axis, or "auto".

    A method is a name, or a function of a network and a time limit. It returns the optimal cost, a Solution, or a dict
    with an outside solver's keys. An exception is an `error` row.

    The same `out` resumes. Without one, the results go to a new folder in runs/.
    """
    axes = {name: _axis(name, axis) for name, axis in {"m": m, "n": n, "q": q, "pools": pools}.items()}
    request = _Request(family.lower() if isinstance(family, str) else "generator", overwrite, mix)
    if not isinstance(family, str):
        further_axes = [name for name in ("m", "q", "pools") if axes[name] is not None]
        request.generator = _callbacks.generator(_checked(family), further_axes)
    named = _named([methods] if isinstance(methods, str) or callable(methods) else methods)
    for name, method in named.items():
        if not isinstance(method, str):
            request.methods.append((name, version(method), _callbacks.method(_checked(method))))
        elif method.lower() != name.lower():
            request.renamed_methods.append((name, method))
    keys = {
        "generator" if request.generator else "family": request.name,
        "two_sided": bool(two_sided) or None,
        "methods": list(named),
        "threads": _axis("threads", threads),
    }
    return _run(request, keys | axes, seeds, time_limit, budget, out)


def probe(
    *subjects: str | Function | Mapping[str, Function],
    prepare: str | Function | None = None,
    counters: bool = False,
    n: Axis = "auto",
    seeds: SupportsIndex | None = None,
    time_limit: float | None = None,
    budget: float | None = None,
    out: FilePath | None = None,
    overwrite: bool = False,
    mix: bool = False,
) -> Results:
    """Finds how the time of each subject grows, within `budget` seconds: 30 for each by default.

    A subject is a function of n, a dict that names such functions, or a command with {n} in it. `prepare(n)` runs
    untimed before each call, and the function then gets its result in place of n. Whichever gets n also gets a `seed`,
    if it has a parameter of that name. With `counters`, the function returns a dict of counts, which are judged too.
    For commands, `prepare` is a command. `out` is as for `sweep`.
    """
    request = _Request("probe", overwrite, mix)
    commands = [subject for subject in subjects if isinstance(subject, str)]
    functions = _named([subject for subject in subjects if not isinstance(subject, str)])
    preparing_command, preparing_function = (prepare, None) if isinstance(prepare, str) else (None, prepare)
    if (preparing_command and functions) or (preparing_function and commands):
        raise ValueError("`prepare` is a function for functions, and a command for commands")
    for name, function in functions.items():
        call = _callbacks.probed(_checked(function), preparing_function, counters)
        request.functions.append((name, version(function, preparing_function, counters), call))
    keys = {"commands": [*commands, *([name] for name in functions)], "prepare": preparing_command, "n": _axis("n", n)}
    locate_command()
    return _run(request, keys, seeds, time_limit, budget, out)


def _checked(function: Entry) -> Entry:
    if not is_callable(function):
        raise TypeError(f"expected a name or a function, and not {function!r:.60}")
    return function


def _named(entries: Iterable[Entry | Mapping[str, Entry]] | Mapping[str, Entry]) -> dict[str, Entry]:
    named: dict[str, Entry] = {}
    for entry in [entries] if isinstance(entries, Mapping) else entries:
        own_name = entry if isinstance(entry, str) else getattr(entry, "__name__", "function").strip("<>")
        for name, member in entry.items() if isinstance(entry, Mapping) else [(own_name, entry)]:
            if not isinstance(name, str) or not name.strip():
                raise ValueError(f"{name!r} is no name")
            if name in named:
                raise ValueError(f"{name!r} is the name of two; give each its own, in a dict")
            named[name] = member
    return named


def _axis(name: str, axis: Axis | None) -> int | list[int] | str | None:
    if axis is None or isinstance(axis, str):
        return axis
    if isinstance(axis, Iterable):
        return [count(name, size) for size in islice(axis, _TOO_MANY_SIZES)]
    return count(name, axis)


def _run(
    request: _Request,
    keys: Mapping[str, object],
    seeds: SupportsIndex | None,
    time_limit: float | None,
    budget: float | None,
    out: FilePath | None,
) -> Results:
    if request.overwrite and request.mix:
        raise ValueError("`overwrite` discards the rows that `mix` would keep")
    is_auto = any(keys.get(axis) == "auto" for axis in ("m", "n", "q", "pools"))
    keys = {
        **keys,
        "seeds": _USUAL_SEEDS if seeds is None and not is_auto else optional_count("seeds", seeds),
        "time_limit": _seconds("time_limit", time_limit),
        "budget": _seconds("budget", budget),
    }
    request.keys = json.dumps({key: value for key, value in keys.items() if value is not None})
    # A user's function may change the working directory.
    request.folder = (_new_folder(request.name) if out is None else Path(out)).absolute()
    outcome = _native.run_experiment(request)
    faults = outcome["faults"]
    more = f" (and {len(faults) - 1} more in .faults)" if faults[1:] else ""
    for note in outcome["warnings"] + [fault + more for fault in faults[:1]]:
        warnings.warn(note, PoolbenchWarning, stacklevel=3)
    rows = [_row(cells) for cells in decode(outcome["rows"])]
    return Results(rows, list(map(fit_of, outcome["findings"])), faults, outcome["summary"], request.folder)


def _seconds(name: str, value: float | None) -> float | None:
    if value is not None and not 0 < value < 2**32:
        raise ValueError(f"`{name}` must be a positive number of seconds")
    return None if value is None else float(value)


def _new_folder(name: str) -> Path:
    return next(folder for number in count_from(1) if not (folder := Path("runs", f"{name}-{number}")).exists())


def _row(cells: dict[str, str]) -> Row:
    bounds = {column: whole_number(cells[column]) for column in ("cell_bound", "sharper_bound")}
    return Row(cells, **bounds, counters=decode(cells["counters"] or "{}"))
