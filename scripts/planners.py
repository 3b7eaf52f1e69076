#!/usr/bin/env python3
"""Writes one small random network of the kind that planners do, as JSON.

It has round amounts and prices, minimum flows, equal limits, and 1e6, 1e9, 1e20 or nothing for "no limit".
Each output's limits lie around a blend of some inputs. They are rounded to quarters, or with --unrounded are left
as a spreadsheet computes them, and half of them are moved by 1e-9.
"""

import argparse
import json
import random
from typing import Any

Json = dict[str, Any]


class Planner:
    def __init__(self, seed: int, unrounded: bool) -> None:
        self.random = random.Random(seed)
        self.unrounded = unrounded
        self.no_limit = self.random.choice([1e6, 1e9, 1e20, None])
        self.openness = self.random.choice([0.4, 0.6, 0.8])
        self.qualities = "STV"[: self.random.randint(1, 3)]

    def happens(self, chance: float) -> bool:
        return self.random.random() < chance

    def capacity(self) -> float | None:
        return self.no_limit if self.happens(self.openness) else self.random.choice([50, 100, 200, 300])

    def margin(self) -> float:
        return self.random.choice([0, 0, 0.5])

    def nudge(self) -> float:
        return self.random.choice([-1e-9, 0, 0, 1e-9]) if self.unrounded else 0

    def input(self, name: str) -> Json:
        return {
            "name": name,
            "price": self.random.choice([5, 6, 8, 10, 10, 12, 16]),
            "lower": self.random.choice([1, 10, 50]) if self.happens(0.15) else 0,
            "upper": self.capacity(),
            "quality": {quality: self.random.choice([0.5, 1, 1.5, 2, 2.5, 3, 4]) for quality in self.qualities},
        }

    def output(self, name: str, inputs: list[Json]) -> Json:
        blended = self.random.sample(inputs, self.random.randint(1, min(3, len(inputs))))
        least: dict[str, float] = {}
        most: dict[str, float] = {}
        for quality in self.qualities:
            level = sum(source["quality"][quality] for source in blended) / len(blended)
            if not self.unrounded:
                level = round(4 * level) / 4
            most[quality] = level + self.margin() + self.nudge()
            if self.happens(0.75):
                least[quality] = min(most[quality], level - self.margin() + self.nudge())
        return {
            "name": name,
            "price": self.random.choice([5, 6, 9, 10, 12, 15, 20]),
            "lower": self.random.choice([1, 10, 20, 50]) if self.happens(0.2) else 0,
            "upper": self.capacity(),
            "quality_lower": least,
            "quality_upper": most,
        }

    def delivery(self, pool: str, output: Json) -> Json:
        bound = self.no_limit if self.happens(0.9) else self.random.choice([200, 300])
        return {"pool": pool, "product": output["name"], "bound": bound}

    def bypass(self, source: Json, output: Json) -> Json:
        bound = self.no_limit if self.happens(0.9) else 50
        return {"component": source["name"], "product": output["name"], "bound": bound}


def network(seed: int, unrounded: bool) -> Json:
    planner = Planner(seed, unrounded)
    m, n, pool_count = (planner.random.randint(*ends) for ends in [(2, 5), (2, 5), (1, 3)])
    inputs = [planner.input(f"i{number}") for number in range(m)]
    outputs = [planner.output(f"j{number}", inputs) for number in range(n)]
    pools = {f"l{number}": planner.capacity() for number in range(pool_count)}
    feeds = [(source, pool) for source in inputs for pool in pools if planner.happens(0.75)]
    deliveries = [planner.delivery(pool, output) for pool in pools for output in outputs if planner.happens(0.75)]
    bypasses = [planner.bypass(source, output) for source in inputs for output in outputs if planner.happens(0.17)]
    return {
        "name": str(seed),
        "components": inputs,
        "products": outputs,
        "pool_size": pools,
        "component_to_pool_fraction": [
            {"component": source["name"], "pool": pool, "fraction": 1} for source, pool in feeds
        ],
        "pool_to_product_bound": deliveries,
        "component_to_product_bound": bypasses,
    }


def reordered(original: Json, order: int) -> Json:
    """The same network with its nodes and arcs shuffled, unless `order` is 0."""
    if order == 0:
        return original
    draw = random.Random(order)
    result = dict(original)
    for key, value in original.items():
        if isinstance(value, list):
            result[key] = draw.sample(value, len(value))
        elif isinstance(value, dict):
            result[key] = dict(draw.sample(list(value.items()), len(value)))
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("--unrounded", action="store_true")
    parser.add_argument("--order", type=int, default=0, help="shuffles the nodes and arcs, unless it is 0")
    arguments = parser.parse_args()
    print(json.dumps(reordered(network(arguments.seed, arguments.unrounded), arguments.order), indent=1))


if __name__ == "__main__":
    main()
