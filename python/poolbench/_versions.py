"""A hash of what a function does, so that an edited one does not take over a folder's rows."""

import dis
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from numbers import Number
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType

from ._values import is_callable


def version(*functions: object) -> str:
    """Of their code, of the helpers that they name in their own modules, and of the constants that they read."""
    parts = (part for function in functions for part in _parts(function, _module(function), set()))
    return hashlib.sha256("\n".join(parts).encode(errors="backslashreplace")).hexdigest()[:16]


def _module(function: object) -> str | None:
    return getattr(function.func if isinstance(function, partial) else function, "__module__", None)


def _parts(thing: object, home: str | None, seen: set[int]) -> Iterator[str]:
    """Lists, dicts and other objects yield nothing, since running may change them."""
    if thing is None or isinstance(thing, Number | str | bytes):
        # The decimal text of an integer has a limit.
        yield hex(thing) if isinstance(thing, int) else repr(thing)
    elif isinstance(thing, frozenset):
        yield from sorted(part for member in thing for part in _parts(member, home, seen))
    elif isinstance(thing, tuple):
        for member in thing:
            yield from _parts(member, home, seen)
    elif isinstance(thing, CodeType):
        yield thing.co_code.hex()
        yield from _parts((thing.co_names, thing.co_consts), home, seen)
    elif isinstance(thing, partial):
        yield from _parts((thing.func, thing.args, *sorted(thing.keywords.items())), home, seen)
    elif is_callable(thing) and id(thing) not in seen:
        seen.add(id(thing))
        yield from _parts(_contents(thing, home), home, seen)


def _contents(function: object, home: str | None) -> tuple[object, ...]:
    if isinstance(function, MethodType):
        return function.__func__, type(function.__self__)
    if _module(function) != home or isinstance(function, BuiltinFunctionType):
        return _module(function), getattr(function, "__qualname__", None)
    # A decorator's wrapper has the module of the function that it wraps.
    wrapped = getattr(function, "__wrapped__", None)
    if isinstance(function, FunctionType):
        defaults = *(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()
        return function.__code__, defaults, wrapped, *_read_only_values(function)
    if isinstance(function, type):
        return tuple(member for member in vars(function).values() if is_callable(member))
    return (wrapped or type(function),)


def _read_only_values(function: FunctionType) -> Iterator[object]:
    """Those of its globals and of its closure. A counter that it assigns to is no constant."""
    closure = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The variable has no value yet.
            closure[name] = cell.cell_contents
    steps = list(_instructions(function.__code__))
    read = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"} | set(closure)
    assigned = {step.argval for step in steps if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    for name in sorted(read - assigned):
        yield closure.get(name, function.__globals__.get(name))


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
