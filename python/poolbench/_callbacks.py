"""Users' functions in the form that the native module calls. Their exceptions become notes."""

import inspect
import json
import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from numbers import Integral, Real
from typing import Any, TypeAlias

from . import _native
from ._answers import Solution
from ._network import Network, native
from ._timing import Call, note_of, timed

Generator: TypeAlias = Callable[..., Network | Mapping[str, Any]]
Method: TypeAlias = Callable[[Network, float], object]
Function: TypeAlias = Callable[..., object]

# Seconds in which a method that stops itself at the limit can still give its flow and bound.
_GRACE = 1.0


def generator(make: Generator, further_axes: list[str]) -> Callable[..., _native.Network | str]:
    def call(m: int, n: int, q: int, pools: int, seed: int) -> _native.Network | str:
        sizes = {"m": m, "q": q, "pools": pools}
        try:
            made = make(n, seed, **{axis: sizes[axis] for axis in further_axes})
            return native(Network.from_dict(made) if isinstance(made, Mapping) else made)
        except Exception as error:  # noqa: BLE001, since any exception is a row.
            return note_of(error)

    return call


def method(solve: Method) -> Callable[..., str]:
    def reply(network: _native.Network, time_limit: float) -> dict[str, object]:
        run = timed(partial(solve, Network(network), time_limit), time_limit + _GRACE)
        return _without_result(run) or _answer(run, time_limit)

    return _warmed_up(reply)


def probed(function: Function, prepare: Function | None, has_counters: bool) -> Callable[..., str]:
    first = prepare or function
    is_seeded = _takes_seed(first)

    def reply(size: int, seed: int, preparation_limit: float, time_limit: float) -> dict[str, object]:
        work = partial(first, size, seed=seed) if is_seeded else partial(first, size)
        if prepare:
            prepared = timed(work, preparation_limit)
            if prepared.failure or prepared.was_interrupted:
                cause = prepared.failure or f"it did not end within {preparation_limit:.3g} s"
                return _error(f"`prepare` failed: {cause}")
            work = partial(function, prepared.result)
        run = timed(work, time_limit)
        run.was_interrupted |= run.seconds > time_limit
        counters = run.result if has_counters else {}
        if unfinished := _without_result(run):
            return unfinished
        if inspect.isgenerator(run.result) or inspect.iscoroutine(run.result):
            return _error("it returned a generator or a coroutine, whose work would not be timed; run that to its end")
        if not isinstance(counters, Mapping):
            return _error(f"it returned {counters!r:.60}, which is no dict of counters")
        return {"status": "finished", **_clocks(run), "counters": _numbers(counters)}

    return _warmed_up(reply)


def _warmed_up(reply: Callable[..., dict[str, object]]) -> Callable[..., str]:
    """The first call of all may import a solver or check its licence, however long it takes. So it is made twice."""
    is_first = True

    def call(*arguments: object) -> str:
        nonlocal is_first
        answer = reply(*arguments)
        if is_first and answer["status"] != "error":
            is_first = False
            answer = reply(*arguments)
        return json.dumps(answer)

    return call


def _takes_seed(function: Function) -> bool:
    try:
        return "seed" in inspect.signature(function).parameters
    except ValueError:  # Some built-in functions have no signature.
        return False


def _error(note: str) -> dict[str, object]:
    return {"status": "error", "note": note}


def _clocks(run: Call) -> dict[str, object]:
    return {"seconds": run.seconds, "cpu_seconds": run.cpu_seconds}


def _without_result(run: Call) -> dict[str, object] | None:
    if run.failure:
        return _error(run.failure)
    return {"status": "time_limit", "seconds": run.seconds} if run.was_interrupted else None


def _answer(run: Call, time_limit: float) -> dict[str, object]:
    """With the keys of an outside solver's."""
    given = run.result
    if isinstance(given, Solution):
        keys = "status", "objective", "best_exact_objective", "lower_bound", "lps"
        given = {key: getattr(given, key) for key in keys}
    elif _is_number(given):
        given = {"objective": given}
    if not isinstance(given, Mapping):
        return _error(f"it returned {given!r:.60}; expected the optimal cost, a Solution or a dict")
    words = {key: str(given[key]) for key in ("status", "note") if given.get(key) is not None}
    numbers = _numbers(given)
    # Beside a solver's own clock, ours would be of more than the solve.
    clocks = {} if "seconds" in numbers else _clocks(run)
    answer: dict[str, object] = {"status": "optimal", **clocks, **numbers, **words}
    if run.seconds > time_limit and answer["status"] in ("optimal", "infeasible", "unbounded"):
        answer["status"] = "time_limit"
    return answer


def _is_number(value: object) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def _numbers(given: Mapping[Any, Any]) -> dict[str, float]:
    """The members that are finite numbers. Solvers give an infinite cost or bound where they have none."""
    finite = {str(key): value for key, value in given.items() if _is_number(value) and _is_finite(value)}
    return {key: int(value) if isinstance(value, Integral) else float(value) for key, value in finite.items()}


def _is_finite(number: float) -> bool:
    try:
        return math.isfinite(number)
    except OverflowError:
        return False
