"""The `poolbench` command."""

import signal
import sys

from . import _native
from ._command import locate_command


def main() -> int:
    # The command leaves a signal alone if it has a handler, and Python's would never get to run.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    locate_command()
    return _native.command(["poolbench", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
