#!/usr/bin/env python3
"""Solves the networks of planners.py with two builds of poolbench, and lists those on which the first falls short.

Where the answers differ, a certificate from the first build decides. Where they agree, a build is slower if it
takes twice as long and 20 ms more, at the median of five orders of the nodes. The exit code is 1 if the first
build fails on a network, or gives an answer that its own certificate refutes.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from planners import Json, network, reordered

TIME_LIMIT = 0.5
PROOF_TIME_LIMIT = 5.0
ORDERS = 5
# Each cost may be 1e-6 off the optimum.
TOLERANCE = 3e-6

FAILED = "the first build fails"
REFUTED = "the first build is wrong"
UNDECIDED = "the answers differ, and no certificate decides"
ONLY_OTHER = "only the other build finishes, and no bound refutes it"
SLOWER = "the first build is slower"
SHORTFALLS = [FAILED, REFUTED, UNDECIDED, ONLY_OTHER, SLOWER]
OTHER_REFUTED = "the other build is wrong"
ONLY_FIRST = "only the first build finishes"
NEITHER = "neither build finishes"
FASTER = "the other build is slower"
LEVEL = "the same answer in about the same time"


@dataclass
class Answer:
    status: str
    cost: float | None = None
    bound: float | None = None
    seconds: float = TIME_LIMIT

    def is_finished(self) -> bool:
        return self.status in ("optimal", "infeasible", "unbounded")

    def agrees_with(self, other: "Answer") -> bool:
        return self.status == other.status and is_close(self.cost or 0, other.cost or 0)

    def has_bound_above(self, other: "Answer") -> bool:
        if self.bound is None or other.cost is None:
            return False
        return self.bound > other.cost and not is_close(self.bound, other.cost)


def is_close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def is_slower(seconds: float, other: float) -> bool:
    return seconds > 2 * other + 0.02


def solve(build: str, instance: Json, *flags: str, limit: float = TIME_LIMIT) -> Answer:
    command = [build, "solve", "-", "--json", "--threads", "1", "--time-limit", str(limit), *flags]
    run = subprocess.run(command, input=json.dumps(instance), capture_output=True, text=True, check=False)
    if not run.stdout:
        return Answer("error")
    answer = json.loads(run.stdout)
    return Answer(answer["status"], answer.get("objective"), answer.get("lower_bound"), answer["seconds"])


def proved(build: str, instance: Json) -> Answer | None:
    with tempfile.TemporaryDirectory() as folder:
        file, proof = Path(folder, "network.json"), Path(folder, "proof")
        file.write_text(json.dumps(instance))
        answer = solve(build, instance, "--certificate", str(proof), limit=PROOF_TIME_LIMIT)
        if not answer.is_finished():
            return None
        command = [build, "verify", str(file), str(proof), "--expect", answer.status]
        run = subprocess.run(command, capture_output=True, check=False)
        return answer if run.returncode == 0 else None


def by_speed(builds: list[str], instance: Json, answers: list[Answer]) -> str:
    """One order alone can be unlucky, so a difference is measured again."""
    first, other = (answer.seconds for answer in answers)
    if is_slower(first, other) or is_slower(other, first):
        orders = [reordered(instance, order) for order in range(ORDERS)]
        first, other = (median(solve(build, each).seconds for each in orders) for build in builds)
    if is_slower(first, other):
        return SLOWER
    return FASTER if is_slower(other, first) else LEVEL


def verdict(builds: list[str], instance: Json, answers: list[Answer]) -> str:
    first, other = answers
    if first.status in ("error", "numerical_trouble"):
        return FAILED
    if not other.is_finished():
        return ONLY_FIRST if first.is_finished() else NEITHER
    if not first.is_finished():
        return OTHER_REFUTED if first.has_bound_above(other) else ONLY_OTHER
    if first.agrees_with(other):
        return by_speed(builds, instance, answers)
    truth = proved(builds[0], instance)
    if truth is None:
        return UNDECIDED
    return OTHER_REFUTED if truth.agrees_with(first) else REFUTED


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("builds", nargs=2, metavar="BUILD", help="a poolbench executable")
    parser.add_argument("--unrounded", action="store_true")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=1, help="networks solved at once; at most one for each core")
    arguments = parser.parse_args()

    def compare(seed: int) -> tuple[str, list[Answer]]:
        instance = network(seed, arguments.unrounded)
        answers = [solve(build, instance) for build in arguments.builds]
        return verdict(arguments.builds, instance, answers), answers

    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    counts: Counter[str] = Counter()
    speedups = []
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for seed, (found, (first, other)) in zip(seeds, pool.map(compare, seeds), strict=True):
            counts[found] += 1
            if found in (SLOWER, LEVEL, FASTER):
                speedups.append(other.seconds / first.seconds)
            if found in SHORTFALLS:
                print(f"seed {seed}: {found}\n  {first}\n  {other}", flush=True)
    for found, count in counts.most_common():
        print(f"{count:>7}  {found}")
    if speedups:
        print(f"Where they agree, the first build is {geometric_mean(speedups):.2f} times as fast in geometric mean.")
    return int(counts[FAILED] + counts[REFUTED] > 0)


if __name__ == "__main__":
    sys.exit(main())
