"""Instance JSON to dicts and back, with no number rounded."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Context, Decimal, Inexact
from fractions import Fraction
from itertools import islice
from numbers import Real
from typing import Any

# An instance is four levels deep. This ends a dict that holds itself.
_DEEPEST = 8


def loads(text: str) -> dict[str, Any]:
    instance: dict[str, Any] = json.loads(text, parse_float=_number)
    return instance


def _number(text: str) -> float | Decimal:
    """poolbench reads a float as its shortest decimal."""
    nearest = float(text)
    return nearest if Decimal(repr(nearest)) == Decimal(text) else Decimal(text)


def dumps(instance: Mapping[str, Any]) -> str:
    """With a line for each value, so that an error's line tells its key."""
    return "\n".join(line for line, _ in _lines(instance, ()))


def with_keys(message: str, instance: Mapping[str, Any]) -> str:
    """An error about the text of `dumps`, with keys in place of its line and column."""

    def keys(found: re.Match[str]) -> str:
        _, path = next(islice(_lines(instance, ()), int(found[1]) - 1, None))
        return f" at {_place(path)}" if path else ""

    return re.sub(r" at line (\d+) column \d+$", keys, message)


def _place(path: tuple[str | int, ...]) -> str:
    return "".join(f"[{key!r}]" for key in path)


def _lines(
    value: object, path: tuple[str | int, ...], before: str = "", after: str = ""
) -> Iterator[tuple[str, tuple[str | int, ...]]]:
    members: list[tuple[str | int, object]]
    if isinstance(value, str) or not isinstance(value, Iterable) or len(path) > _DEEPEST:
        yield before + _scalar(value, path) + after, path
        return
    # A pandas Series is no Mapping, but has items.
    if hasattr(value, "items"):
        brackets, members = "{}", [(str(key), member) for key, member in value.items()]
    else:
        brackets, members = "[]", list(enumerate(value))
    yield before + brackets[0], path
    for place, (key, member) in enumerate(members, 1):
        label = f"{json.dumps(key)}: " if isinstance(key, str) else ""
        yield from _lines(member, (*path, key), label, "," if place < len(members) else "")
    yield brackets[1] + after, path


def _scalar(value: object, path: tuple[str | int, ...]) -> str:
    if value is None or isinstance(value, str | bool):
        return json.dumps(value)
    if isinstance(value, Fraction):
        exactly = Context(prec=value.numerator.bit_length() + value.denominator.bit_length(), traps=[Inexact])
        try:
            return str(exactly.divide(value.numerator, value.denominator))
        except Inexact:
            raise ValueError(f"{_place(path)}: {value} has no exact decimal") from None
    if isinstance(value, Real | Decimal):
        # The text of numpy's float32(0.1) is 0.1, and its value is not.
        number = Decimal(value) if isinstance(value, int) else Decimal(str(value))
        if not number.is_nan():
            return str(number)
    raise ValueError(f"{_place(path)}: expected a number, a text or None, and not {value!r:.60}")
