"""Numbers and records on their way to and from the native module."""

import json
from decimal import Decimal
from fractions import Fraction
from operator import index
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar, SupportsIndex, TypeAlias

FilePath: TypeAlias = str | PathLike[str]


def _long_integer(digits: str) -> int:
    """`int` alone refuses more than 4,300 digits, and a bound or an exact cost can have more."""
    return int(digits) if len(digits) < 640 else int(Decimal(digits))


decode = json.JSONDecoder(parse_int=_long_integer).decode


def whole_number(digits: str) -> int | None:
    return _long_integer(digits) if digits else None


def fraction(text: str | None) -> Fraction | None:
    if text is None:
        return None
    numerator, _, denominator = text.partition("/")
    return Fraction(_long_integer(numerator), _long_integer(denominator or "1"))


def count(name: str, value: SupportsIndex) -> int:
    """The argument `name`, as an unsigned integer of 64 bits."""
    if not hasattr(value, "__index__") or not 0 <= index(value) < 2**64:
        raise ValueError(f"{name}: expected a whole number from 0 to below 2^64, and not {value!r}")
    return index(value)


def optional_count(name: str, value: SupportsIndex | None) -> int | None:
    return None if value is None else count(name, value)


def is_callable(thing: object) -> bool:
    """`callable` in a condition makes mypy invent a class, which stubtest then misses."""
    return callable(thing)


def short_repr(thing: object, *names: str) -> str:
    """With those of the attributes that have a value."""
    values = ((name, getattr(thing, name)) for name in names)
    return f"{type(thing).__name__}({', '.join(f'{name}={value!r}' for name, value in values if value is not None)})"


class Record(dict[str, Any]):
    """A row of a table: a dict, so that pandas takes a list of them, whose keys are attributes too."""

    __slots__ = ()
    _shown: ClassVar[tuple[str, ...]]

    # A type checker that saw this would accept any misspelt name.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            try:
                return self[name]
            except KeyError:
                raise AttributeError(f"{type(self).__name__} has no {name!r}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return short_repr(self, *self._shown)
