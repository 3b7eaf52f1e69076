"""One call of a user's function: timed, and interrupted if it runs too long."""

import signal
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

_LONGEST_NOTE = 300


@dataclass
class Call:
    result: object = None
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    failure: str | None = None
    """The exception that it raised."""
    was_interrupted: bool = False


class _TimeIsUp(BaseException):
    """No `except Exception` catches it."""


def note_of(error: Exception) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:_LONGEST_NOTE]


if sys.platform == "win32":
    _cpu_clock = time.process_time

    def timed(function: Callable[[], object], patience: float) -> Call:
        return _timed(function)

else:
    import resource

    def _cpu_clock() -> float:
        """Modelling tools run their solvers as children."""
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    def timed(function: Callable[[], object], patience: float) -> Call:
        """Interrupts `function` after `patience` seconds. Only the main thread gets signals."""
        if threading.current_thread() is not threading.main_thread():
            return _timed(function)
        is_running = True

        def interrupt(*_: object) -> None:
            if is_running:
                raise _TimeIsUp

        start = time.monotonic()
        earlier_delay, earlier_interval = signal.setitimer(signal.ITIMER_REAL, 0)
        earlier_handler = signal.signal(signal.SIGALRM, interrupt)
        try:
            try:
                signal.setitimer(signal.ITIMER_REAL, patience)
                return _timed(function)
            finally:
                is_running = False
        except _TimeIsUp:
            return Call(seconds=time.monotonic() - start, was_interrupted=True)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, earlier_handler or signal.SIG_DFL)
            if earlier_delay:
                left = earlier_delay - (time.monotonic() - start)
                signal.setitimer(signal.ITIMER_REAL, max(left, 1e-6), earlier_interval)


def _timed(function: Callable[[], object]) -> Call:
    try:
        cpu_start = _cpu_clock()
        start = time.perf_counter()
        result = function()
        return Call(result, time.perf_counter() - start, _cpu_clock() - cpu_start)
    except Exception as error:  # noqa: BLE001, since any exception is a row.
        return Call(failure=note_of(error))
