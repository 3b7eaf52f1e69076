"""Where pip has put the `poolbench` command."""

import os
import shutil
import sys
import sysconfig

from . import _native


def locate_command() -> None:
    """The programs that a sweep runs get the command's path, which is not that of this process."""
    folders = [os.path.dirname(sys.argv[0]), sysconfig.get_path("scripts"), *os.get_exec_path()]
    if found := shutil.which("poolbench", path=os.pathsep.join(filter(None, folders))):
        _native.locate_command(os.path.abspath(found))
