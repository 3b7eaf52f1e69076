import doctest
import re
import subprocess
import sys

import pytest

import poolbench as pb


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_a_page_print_what_it_shows(root, page):
    blocks = re.findall(r"^```pycon\n(.*?)^```", (root / page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks), {"__name__": "manual"}, page, page, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert attempted and not failed


def test_the_packages_own_example():
    failed, attempted = doctest.testmod(pb)
    assert attempted and not failed


def test_scip_agrees_with_search_in_their_race():
    run = subprocess.run([sys.executable, "examples/race_scip.py"], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    assert re.search(r"\d+ runs: \d+ optimal", run.stdout)


def test_the_command_has_the_binarys_exit_statuses(command):
    assert command("--version").stdout == f"poolbench {pb.__version__}\n"
    assert [command(*words).returncode for words in (["solve", "missing.csv"], ["unknown"])] == [1, 2]


def test_the_package_imports_neither_numpy_nor_pandas():
    code = "import sys, poolbench; sys.exit('numpy' in sys.modules or 'pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
