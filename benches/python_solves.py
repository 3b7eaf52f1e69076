#!/usr/bin/env python3
"""What a call from Python adds to a small solve. It needs the package, as pip builds it."""

import sys
import time

import poolbench as pb

SOLVES = 10_000
MOST_RATIO = 2.0


def main() -> int:
    networks = [pb.generate("anchored", m=3, n=8, q=3, seed=seed) for seed in range(SOLVES)]
    start = time.perf_counter()
    solutions = [pb.solve(network, threads=1) for network in networks]
    taken = time.perf_counter() - start
    solving = sum(solution.seconds for solution in solutions)
    print(f"{SOLVES} solves took {taken:.2f} s, {taken / solving:.2f} times their own {solving:.2f} s")
    flows = sum(len(solution.flows) for solution in solutions)
    print(f"With their {flows} flows read too, {(time.perf_counter() - start) / solving:.2f} times")
    return int(taken > MOST_RATIO * solving)


if __name__ == "__main__":
    sys.exit(main())
