"""Each call here would run for hours, so its test ends only if Ctrl-C gets through."""

import os
import signal
import subprocess
import threading
import time
from pathlib import Path

import pytest

import poolbench as pb

ENDLESS = {"m": 3, "n": 40, "q": 3}


@pytest.fixture
def ctrl_c():
    """Sends it once a condition holds. That takes a Python thread, and so needs the GIL released."""

    def send(condition):
        while not condition():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda condition: threading.Thread(target=send, args=[condition], daemon=True).start()
    signal.signal(signal.SIGINT, earlier)


def after_some_work():
    start = time.process_time()
    return lambda: time.process_time() > start + 0.3


def test_a_solve_is_interrupted_and_keeps_the_earlier_certificate(ctrl_c):
    network = pb.generate("anchored", **ENDLESS)
    Path("proof").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        ctrl_c(after_some_work())
        pb.solve(network, "naive", certificate="proof")
    assert pb.solve(network).status == "optimal"
    assert Path("proof").read_text() == "earlier"


def test_a_count_is_interrupted(ctrl_c):
    network = pb.generate("tight", m=7, n=60, q=8)
    with pytest.raises(KeyboardInterrupt):
        ctrl_c(after_some_work())
        pb.count_cells(network)


def test_an_interrupted_run_of_ours_leaves_no_row(ctrl_c):
    with pytest.raises(KeyboardInterrupt):
        ctrl_c(after_some_work())
        pb.sweep("anchored", **ENDLESS, methods="naive", time_limit=1e5, out="cut")
    assert len(Path("cut/runs.csv").read_text().splitlines()) == 1


def test_an_interrupted_function_leaves_no_row_and_the_sweep_resumes(ctrl_c):
    sizes_seen, stalls = set(), [True]

    def mine(network, time_limit):
        sizes_seen.add(len(network.outputs))
        while stalls and len(sizes_seen) == 3:
            time.sleep(0.01)
        return 0

    def run():
        return pb.sweep("anchored", m=3, n=range(2, 6), q=2, seeds=1, methods=mine, time_limit=1e5, out="cut")

    with pytest.raises(KeyboardInterrupt):
        ctrl_c(lambda: len(sizes_seen) == 3)
        run()
    stalls.clear()
    sizes_seen.clear()
    assert [row.status for row in run().rows] == ["optimal"] * 4
    assert len(sizes_seen) == 2


SLEEPER = "sh -c 'echo $$ > {n}.new; mv {n}.new pid; exec sleep 1e5'"


def has_ended():
    return not Path("/proc", Path("pid").read_text().strip(), "cwd").exists()


def test_a_probed_command_ends_with_its_probe(ctrl_c):
    with pytest.raises(KeyboardInterrupt):
        ctrl_c(Path("pid").exists)
        pb.probe(SLEEPER, n=[1], time_limit=1e5)
    assert has_ended()


def test_the_command_ends_as_the_binary_does(script, ctrl_c):
    words = [script, "probe", SLEEPER, "-n", "1", "--time-limit", "1e5"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as running:
        while not Path("pid").exists() and running.poll() is None:
            time.sleep(0.01)
        running.send_signal(signal.SIGINT)
        assert "the same command resumes" in running.stderr.read()
    assert running.returncode == 130 and has_ended()
