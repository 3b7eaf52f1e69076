#!/usr/bin/env python3
"""Check a poolbench certificate against a JSON instance, in fractions, solving no LP.

Exits with 0 if the certificate proves its claim, and with 1 and the reason if not. Whatever it does not understand,
in either file, is such a reason.
docs/certificates.md defines the format.
"""

import argparse
import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations, takewhile
from math import inf, lcm
from typing import Any, Generic, NamedTuple, TypeVar

Value = Fraction | float  # the only floats are the two infinities
Pairs = dict[str, Fraction]
Node = tuple[Pairs, list[str]]  # the walls, by face such as "upper:2", and the outputs offered
Unknown = tuple[str, str]  # an input, with an arc for its route there, or with a pool for its part of that
Form = list[tuple[Unknown, Fraction]]  # a sum of unknowns with weights
N = TypeVar("N")
ZERO, ONE = Fraction(0), Fraction(1)
NUMBER = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?)", re.ASCII)
FIELD = re.compile(r"[^ \t\n\f\r]+")
LARGEST_EXPONENT = 1000

# The keys that each kind of JSON object must have, and those that it may have.
POOL_TO_POOL = "pool_to_pool_bound pool_to_pool pool_to_pool_fraction"
KEYS = {
    "instance": (
        "components products pool_size component_to_pool_fraction pool_to_product_bound",
        f"component_to_product_bound name objective author description {POOL_TO_POOL}",
    ),
    "input": ("name price quality", "lower upper"),
    "output": ("name price", "lower upper quality_lower quality_upper"),
    "feed": ("component pool", "fraction bound cost"),
    "delivery": ("pool product", "bound cost"),
    "bypass": ("component product", "bound cost"),
    "transfer": ("from to", "bound cost"),
}
KIND_OF_END = {"component": "input", "pool": "pool", "product": "output", "from": "pool", "to": "pool"}


class Port(NamedTuple):
    cost: Fraction
    least: Fraction
    most: Value


def require(condition: object, reason: str) -> None:
    if not condition:
        raise ValueError(reason)


def total(terms: Iterable[Fraction]) -> Fraction:
    return sum(terms, ZERO)


def number(text: str) -> Fraction:
    match = NUMBER.fullmatch(text)
    require(match and abs(int(match[1] or 0)) <= LARGEST_EXPONENT, f"{text!r} is not a number")
    return Fraction(text)


def plain(key: str) -> str:
    """A position may have leading zeros."""
    return re.sub(r":0+", ":", key)


def pairs(words: list[str]) -> Pairs:
    """The values of a key that appears twice add up."""
    found: Pairs = {}
    for key, _, text in (word.partition("=") for word in words):
        value = number(text)
        require(value >= 0, "an amount or a multiplier is negative")
        found[plain(key)] = found.get(plain(key), ZERO) + value
    return found


def unique(entries: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON's own reader would keep the last value of a repeated key."""
    found: dict[str, Any] = {}
    for key, value in entries:
        require(key not in found, f"the key {key!r} appears twice")
        found[key] = value
    return found


def typed(value: Any, kind: type, place: str) -> Any:
    names: dict[type, str] = {dict: "an object", list: "an array", str: "text", Fraction: "a finite number"}
    require(isinstance(value, kind), f"{place} is not {names[kind]}")
    return value


def optional(entry: dict[str, Any], key: str, default: Any, place: str) -> Any:
    """Null stands for the default."""
    return default if entry.get(key) is None else typed(entry[key], type(default), f"{key} of {place}")


def known(entry: Any, kind: str, place: str) -> dict[str, Any]:
    """A key that nobody reads may be a misspelt limit."""
    needed, allowed = (set(keys.split()) for keys in KEYS[kind])
    fields: dict[str, Any] = typed(entry, dict, place)
    require(fields.keys() <= needed | allowed, f"{place} has unknown keys: {sorted(fields.keys() - needed - allowed)}")
    missing = sorted(key for key in needed if fields.get(key) is None)
    require(not missing, f"{place} lacks keys: {missing}")
    return fields


def excess(face: str, value: Fraction, level: Fraction) -> Fraction:
    """Positive if `value` is strictly on the wrong side of `level`."""
    return value - level if face.startswith("upper") else level - value


def opposite(face: str) -> str:
    return ("lower" if face.startswith("upper") else "upper") + face[5:]


def limit_key(output: str, face: str) -> str:
    """The key "upper:3:1" of the face "upper:1" of "output:3"."""
    return face.replace(":", output.removeprefix("output") + ":")


class Instance:
    """Nodes and arcs by the keys that certificates use, such as "input:1" and "feed:1:2"."""

    def __init__(self, document: Any) -> None:
        self.ports: dict[str, Port] = {}
        self.ends: dict[str, tuple[str, str]] = {}
        self.shares: Pairs = {}
        self.qualities: dict[str, Pairs] = {}  # by input, then by face
        self.limits: dict[str, Pairs] = {}  # by output, then by face
        self.nodes: dict[str, str] = {}  # the key of each name
        data = known(document, "instance", "the instance")
        for key, default in ("name", ""), ("author", ""), ("description", ""), ("objective", ZERO):
            optional(data, key, default, "the instance")
        for key in "pool_to_pool", "pool_to_pool_fraction":
            require(not optional(data, key, [], "the instance"), f"{key} is not supported; use pool_to_pool_bound")
        self.read_nodes(data)
        self.read_arcs(data)
        self.into: dict[str, list[str]] = {key: [] for key in self.nodes.values()}
        self.out_of: dict[str, list[str]] = {key: [] for key in self.nodes.values()}
        open_arcs = [key for key in self.ends if self.ports[key].most]  # public files give absent arcs a bound of 0
        for key in open_arcs:
            tail, head = self.ends[key]
            self.out_of[tail].append(key)
            self.into[head].append(key)
        self.pools = [key for key in self.nodes.values() if key.startswith("pool")]
        self.has_one_pool = len(self.pools) == 1 and not any(key.startswith("bypass") for key in open_arcs)
        self.check_cycles([key for key in open_arcs if key.startswith("transfer")])

    def check_cycles(self, transfers: list[str]) -> None:
        """Flow that only circles can then be left out. This is Bellman and Ford's method."""
        least = dict.fromkeys(self.pools, ZERO)
        for _ in range(len(self.pools) + 1):
            before = dict(least)
            for arc in transfers:
                tail, head = self.ends[arc]
                least[head] = min(least[head], least[tail] + self.ports[arc].cost)
            if least == before:
                return
        raise ValueError("a cycle of pools costs less than nothing")

    def read_nodes(self, data: dict[str, Any]) -> None:
        inputs, outputs = (typed(data[key], list, key) for key in ("components", "products"))
        require(inputs and outputs, "an instance needs a component and a product")
        numbers: dict[str, int] = {}
        for i, entry in enumerate(inputs, 1):
            key = self.add_terminal("input", i, entry)
            values = typed(entry["quality"], dict, f"quality of {key}")
            if i == 1:
                numbers = {name: k for k, name in enumerate(values, 1)}
            require(values.keys() == numbers.keys(), f"{key} has other qualities than the first component")
            self.qualities[key] = {
                f"{side}:{numbers[name]}": typed(value, Fraction, f"{name!r} of {key}")
                for side in ("lower", "upper")
                for name, value in values.items()
            }
        for place, (name, size) in enumerate(typed(data["pool_size"], dict, "pool_size").items(), 1):
            self.declare(name, f"pool:{place}")
            self.add(f"pool:{place}", ZERO, ZERO, size)
        for j, entry in enumerate(outputs, 1):
            key = self.add_terminal("output", j, entry)
            self.limits[key] = {}
            for side, lifted in ("lower", -inf), ("upper", inf):
                for name, level in optional(entry, f"quality_{side}", {}, key).items():
                    require(name in numbers, f"{key} limits {name!r}, which no component has")
                    if level not in (None, lifted):
                        self.limits[key][f"{side}:{numbers[name]}"] = typed(level, Fraction, f"{name!r} of {key}")

    def read_arcs(self, data: dict[str, Any]) -> None:
        seen = set()
        for kind, title in [
            ("feed", "component_to_pool_fraction"),
            ("delivery", "pool_to_product_bound"),
            ("bypass", "component_to_product_bound"),
            ("transfer", "pool_to_pool_bound"),
        ]:
            for index, entry in enumerate(optional(data, title, [], "the instance")):
                place = f"{title}[{index}]"
                arc = known(entry, kind, place)
                tail, head = (self.end(arc, end, place) for end in KEYS[kind][0].split())
                key = ":".join([kind, tail.split(":")[1], head.split(":")[1]])
                require(key not in seen and tail != head, f"{place} is listed twice, or is a loop")
                seen.add(key)
                share = optional(arc, "fraction", ONE, place)
                require(0 <= share <= 1, f"the fraction of {place} is not between 0 and 1")
                if share:
                    self.add(key, optional(arc, "cost", ZERO, place), ZERO, arc.get("bound"))
                    self.ends[key], self.shares[key] = (tail, head), share

    def end(self, arc: dict[str, Any], end: str, place: str) -> str:
        key = self.nodes.get(typed(arc[end], str, f"{end} of {place}"), "")
        require(key.startswith(KIND_OF_END[end]), f"{place}: unknown {end} {arc[end]!r}")
        return key

    def declare(self, name: str, key: str) -> None:
        require(name and name not in self.nodes, f"the name of {key} is empty or taken")
        self.nodes[name] = key

    def add_terminal(self, kind: str, place: int, entry: Any) -> str:
        key = f"{kind}:{place}"
        node = known(entry, kind, key)
        self.declare(typed(node["name"], str, f"name of {key}"), key)
        price = typed(node["price"], Fraction, f"price of {key}")
        self.add(key, price if kind == "input" else -price, optional(node, "lower", ZERO, key), node.get("upper"))
        return key

    def add(self, key: str, cost: Fraction, least: Fraction, capacity: Any) -> None:
        most = inf if capacity in (None, inf) else typed(capacity, Fraction, f"the capacity of {key}")
        require(0 <= least <= most, f"{key} needs 0 <= minimum <= capacity")
        self.ports[key] = Port(cost, least, most)

    def amounts(self, words: list[str]) -> Pairs:
        flow = pairs(words)
        require(flow.keys() <= self.ends.keys(), "the flow is on an arc that does not exist")
        return flow

    def cost(self, flow: Pairs, is_direction: bool = False) -> Fraction:
        """Of a feasible flow. A direction has no minimums, and may use nothing that has a capacity."""
        amounts = {key: flow.get(key, ZERO) for key in self.ends}
        for node in self.into:
            taken, given = (total(amounts[arc] for arc in arcs) for arcs in (self.into[node], self.out_of[node]))
            require(taken == given or node not in self.pools, f"{node} is not balanced")
            require(all(amounts[arc] <= self.shares[arc] * taken for arc in self.into[node]), f"a share of {node}")
            amounts[node] = max(taken, given)
        for key, (_, least, most) in self.ports.items():
            fits = (most == inf or not amounts[key]) if is_direction else least <= amounts[key] <= most
            require(fits, f"{key} carries {amounts[key]}")
        blends = self.blends(flow)
        self.check_limits(flow, blends)
        return total(port.cost * amounts[key] for key, port in self.ports.items())

    def blends(self, flow: Pairs) -> dict[str, Pairs]:
        """The qualities of each input, and of each pool that an input's flow reaches."""
        drawn = {
            pool: {self.ends[arc][0]: flow[arc] for arc in self.into[pool] if flow.get(arc)} for pool in self.pools
        }
        # What a pool gets back from itself does not change its blend, and whoever draws on it may draw on its sources.
        for pool, sources in drawn.items():
            sources.pop(pool, None)
            held = total(sources.values())
            for other in drawn.values():
                if amount := other.pop(pool, None):
                    for source, part in sources.items():
                        other[source] = other.get(source, ZERO) + amount * part / held
        return self.qualities | {pool: self.mixture(sources) for pool, sources in drawn.items() if sources}

    def mixture(self, amounts: Pairs) -> Pairs:
        held = total(amounts.values())
        faces = self.qualities["input:1"]
        return {face: total(a * self.qualities[source][face] for source, a in amounts.items()) / held for face in faces}

    def check_limits(self, flow: Pairs, blends: dict[str, Pairs]) -> None:
        for output, limits in self.limits.items():
            streams = [(flow[arc], blends[self.ends[arc][0]]) for arc in self.into[output] if flow.get(arc)]
            for face, level in limits.items():
                brought = total(amount * excess(face, blend[face], level) for amount, blend in streams)
                require(brought <= 0, f"{output} breaks its limit {face}")

    def check_ray(self, flow: Pairs, direction: Pairs) -> None:
        """A pool with the same blend or split in both flows sends what the two would send apart. Any other has a
        blend between its two, so it counts as the worse of those."""
        require(self.cost(direction, is_direction=True) < 0, "the direction does not lower the cost")
        both = self.blends(flow), self.blends(direction)
        worse = {}
        for pool in self.pools:
            sent = [(arc, flow.get(arc, ZERO), direction.get(arc, ZERO)) for arc in self.out_of[pool]]
            held = total(amount for _, amount, _ in sent), total(rate for _, _, rate in sent)
            require(
                all(pool in state or not amount for state, amount in zip(both, held, strict=True)),
                f"no input reaches {pool}",
            )
            if any(a * held[1] != b * held[0] for _, a, b in sent) and both[0][pool] != both[1][pool]:
                is_passed_on = any(arc.startswith("transfer") and (a or b) for arc, a, b in sent)
                require(not is_passed_on, f"along the direction, {pool} changes what it sends to another")
                worse[pool] = {
                    f: (max if "upper" in f else min)(state[pool][f] for state in both) for f in both[0][pool]
                }
        self.check_limits(flow, both[0] | worse)
        self.check_limits(direction, both[1] | worse)


class Branches(Generic[N]):
    """The open nodes of a tree. The last of the stack is the one that the next record is about."""

    def __init__(self) -> None:
        self.stack: list[N] = []
        self.deferred: dict[str, N] = {}

    def take(self, word: str, rest: list[str]) -> N | None:
        """`defer` and `resume` only move a node."""
        if word == "resume" and len(rest) == 1:
            require(rest[0] in self.deferred, f"no node {rest[0]!r} is deferred")
            self.stack.append(self.deferred.pop(rest[0]))
            return None
        require(self.stack, f"no node is left for {word!r}")
        if word == "defer" and len(rest) == 1 and rest[0] not in self.deferred:
            self.deferred[rest[0]] = self.stack.pop()
            return None
        return self.stack.pop()


class Box(NamedTuple):
    inputs: tuple[str, ...]  # its tree bounds the cost of all that flows from these
    walls: Pairs  # the levels that differ from the instance's own, by keys such as "least-pool:1"
    bound: Value
    beyond: tuple[str, Fraction] | None = None  # the wall from the latest split that it lies strictly beyond


class Boxes(Branches[Box]):
    """Divides any network's flows among boxes. A wall's slack is never negative, and neither is the product of two."""

    def __init__(self, instance: Instance) -> None:
        super().__init__()
        self.instance = instance
        self.walls: Pairs = {}
        self.forms: dict[str, Form] = {}  # by quantity
        self.costs: dict[str, Form] = defaultdict(list)  # by input
        self.above: dict[Unknown, list[str]] = {}  # the quantities that an unknown never exceeds
        self.least: dict[tuple[str, ...], Value] = {}  # by tree, over its leaves so far
        self.blend_count = 0
        for key, port in instance.ports.items():
            self.declare(key, port.least, port.most)
        for output, limits in instance.limits.items():
            for face in limits:
                self.declare(limit_key(output, face), -inf, ZERO)
        prices = {key: port.cost for key, port in instance.ports.items() if port.most or key not in instance.ends}
        self.largest_parts: dict[str, Pairs] = defaultdict(dict)  # by pool
        for source in instance.qualities:
            self.follow(source, prices)
        for largest in self.largest_parts.values():
            if total(largest.values()) >= 1:  # so that an empty pool can be given a blend within them too
                self.walls |= largest
        for feed, share in instance.shares.items():
            if share < 1:
                allowed = [(route, -share) for route, _ in self.forms[instance.ends[feed][1]]]
                self.declare(feed.replace("feed", "share"), -inf, ZERO).extend(self.forms[feed] + allowed)
        forms = [*self.forms.values(), *self.costs.values()]
        self.denominator = lcm(*{weight.denominator for form in forms for _, weight in form})

    def declare(self, key: str, least: Value, most: Value) -> Form:
        self.walls |= {wall: end for wall, end in ((f"least-{key}", least), (key, most)) if isinstance(end, Fraction)}
        return self.forms.setdefault(key, [])

    def follow(self, source: str, prices: Pairs) -> None:
        """Enters one input's parts and routes. A feed is what leaves its pool less what other pools bring."""
        instance = self.instance
        feeds: dict[str, str] = {}  # by each pool that the input reaches
        arcs = list(instance.out_of[source])
        for arc in arcs:
            if (pool := instance.ends[arc][1]).startswith("pool") and pool not in feeds:
                feeds[pool] = "feed" + source.removeprefix("input") + pool.removeprefix("pool")
                arcs += instance.out_of[pool]
        refilled = {instance.ends[arc][1] for arc in arcs if arc.startswith("transfer")}
        for pool, feed in feeds.items():
            if feed not in self.forms:
                self.declare(feed, ZERO, ZERO)
            part = feed.replace("feed", "part")
            self.above[source, pool] = [part]
            self.largest_parts[pool][part] = ONE if pool in refilled else instance.shares[feed]
            self.declare(part, ZERO, ONE).append(((source, pool), ONE))
            self.declare(pool.replace("pool", "parts"), ONE, ONE).append(((source, pool), ONE))
        for arc in (arc for arc in arcs if not arc.startswith("feed")):
            tail, head = instance.ends[arc]
            drawn = [feeds[tail], source] if tail in feeds else []
            self.above[source, arc] = [arc, tail, head] + ([] if tail in refilled else drawn)
            weights = [(key, ONE) for key in (arc, tail, *drawn)]
            weights += [(feeds[head], -ONE), (source, -ONE)] if head in feeds else [(head, ONE)]
            cost = total(prices.get(key, ZERO) * weight for key, weight in weights)
            self.costs[source].append(((source, arc), cost))
            for face, level in instance.limits.get(head, {}).items():
                weights.append((limit_key(head, face), excess(face, instance.qualities[source][face], level)))
            for key, weight in weights:
                self.forms[key].append(((source, arc), weight))

    def read(self, word: str, rest: list[str]) -> None:
        if word == "boxes":
            inputs = tuple(plain(f"input:{field}") for field in rest)
            require(self.instance.qualities.keys() >= set(inputs), "there is no such input")
            self.least[inputs] = inf
            self.stack.append(Box(inputs, {}, -inf))
        elif word == "blend":
            weights = pairs(rest)
            require(all(key.startswith("part:") and key in self.forms for key in weights), "a blend is made of parts")
            self.blend_count += 1
            parts = [(self.forms[key][0][0], weight) for key, weight in weights.items()]
            self.declare(f"blend:{self.blend_count}", ZERO, inf).extend(parts)
            self.denominator = lcm(self.denominator, *(weight.denominator for weight in weights.values()))
        elif box := self.take(word, rest):
            self.step(box, word, rest)

    def step(self, box: Box, word: str, rest: list[str]) -> None:
        if word == "split" and len(rest) == 2:
            wall, level = plain(rest[0]), number(rest[1])
            other = wall.removeprefix("least-") if wall.startswith("least-") else f"least-{wall}"
            self.stack += [
                self.within(box, other, level)._replace(beyond=(other, level)),
                self.within(box, wall, level),
            ]
        elif word == "shut" and rest and box.beyond:  # an amount is zero if a positive slack times it is not positive
            (wall, level), amount = box.beyond, plain(rest[0])
            sign, form = self.side(wall)
            negated = [(-sign, self.product(form, amount)), (sign * level, self.side(amount)[1])]
            require(self.lowest(box, negated, pairs(rest[1:])) >= 0, f"the multipliers do not shut {amount}")
            self.stack.append(self.within(box, amount, ZERO))
        elif word == "narrow" and len(rest) >= 2:
            wall, level = plain(rest[0]), number(rest[1])
            sign, form = self.side(wall)
            lowest = self.lowest(box, [(sign, form)], pairs(rest[2:]))
            require(lowest >= sign * level, f"the multipliers do not move the wall {wall} that far")
            self.stack.append(self.within(box, wall, level))
        elif word == "bound":
            self.stack.append(box._replace(bound=self.proved(box, "leaf", rest)))
        else:
            require(word in ("leaf", "empty"), f"{word!r} is no record, or has the wrong fields")
            self.least[box.inputs] = min(self.least[box.inputs], self.proved(box, word, rest))

    def side(self, wall: str) -> tuple[Fraction, Form]:
        """The wall's slack is this sign times (this form - its level)."""
        require(wall.removeprefix("least-") in self.forms, f"{wall!r} is no constraint of this instance")
        return ONE if wall.startswith("least-") else -ONE, self.forms[wall.removeprefix("least-")]

    def level(self, box: Box, wall: str) -> Fraction | None:
        return box.walls.get(wall, self.walls.get(wall))

    def within(self, box: Box, wall: str, level: Fraction) -> Box:
        sign, old = self.side(wall)[0], self.level(box, wall)
        return box._replace(walls=box.walls | {wall: level}) if old is None or sign * old < sign * level else box

    def slack(self, box: Box, wall: str) -> tuple[Fraction, Form, Fraction]:
        if (level := self.level(box, wall)) is None:
            raise ValueError(f"{wall!r} is no constraint of this instance or node")
        return *self.side(wall), level

    def product(self, parts: Form, amount: str) -> Form:
        """An input's part of a pool, times an arc out of that pool, is a route."""
        pool = self.instance.ends[amount][0] if amount in self.instance.ends else amount
        arcs = [arc for arc in self.instance.out_of.get(pool, []) if amount in (pool, arc)]
        fits = pool.startswith("pool") and (arcs or amount == pool) and all(part[1] == pool for part, _ in parts)
        require(fits, f"the factor of {amount} is not a blend of a pool that it leaves")
        return [((source, arc), weight) for (source, _), weight in parts for arc in arcs]

    def lowest(self, box: Box, terms: list[tuple[Fraction, Form]], multipliers: Pairs) -> Value:
        """A lower bound on the sum of the weighted `terms` in the box."""
        lowest = ZERO
        for key, multiplier in multipliers.items():
            first, is_product, second = key.partition("*")
            sign, form, level = self.slack(box, first)
            weight = -multiplier * sign
            if is_product:  # (a - level)(b - end) = ab - level b - end (a - level)
                sign, amount, end = self.slack(box, second)
                weight *= sign
                terms += [(weight, self.product(form, second.removeprefix("least-"))), (-weight * level, amount)]
                weight *= -end
            terms.append((weight, form))
            lowest -= weight * level
        scale = self.denominator * lcm(*(weight.denominator for weight, _ in terms))  # whole numbers add faster
        slopes: dict[Unknown, int] = defaultdict(int)
        for weight, form in terms:
            whole = scale * weight.numerator // weight.denominator
            for unknown, entry in form if whole else []:
                slopes[unknown] += whole if entry is ONE else whole * entry.numerator // entry.denominator
        charged = ZERO
        for unknown, slope in slopes.items():
            if slope < 0:
                if not (ends := [most for key in self.above[unknown] if (most := self.level(box, key)) is not None]):
                    return -inf
                charged += slope * min(ends)
            elif unknown[1].startswith("pool"):
                charged += slope * box.walls.get(f"least-{self.above[unknown][0]}", ZERO)
        return lowest + charged / scale

    def proved(self, box: Box, word: str, rest: list[str]) -> Value:
        costs = [(ONE, self.costs[source]) for source in box.inputs if word == "leaf"]
        return max(box.bound, proved(word, self.lowest(box, costs, pairs(rest))))

    def bound(self) -> Value:
        inputs = sorted(source for tree in self.least for source in tree)
        require(inputs == sorted(self.instance.qualities), "each input must be in exactly one tree of boxes")
        bounds = list(self.least.values())
        return inf if inf in bounds else -inf if -inf in bounds else sum(bounds)


class Tree(Branches[Node]):
    """Divides the one pool's blends among leaves, and keeps the least of the leaves' bounds."""

    def __init__(self, instance: Instance) -> None:
        require(instance.has_one_pool, "a tree needs an instance with one pool and no bypass")
        super().__init__()
        self.instance = instance
        self.ports = {}
        for node in instance.into.keys() - {"pool:1"}:
            port, arcs = instance.ports[node], [instance.ports[a] for a in instance.into[node] + instance.out_of[node]]
            arc = arcs[0] if arcs else Port(ZERO, ZERO, ZERO)
            self.ports[node] = Port(port.cost + arc.cost, port.least, min(port.most, arc.most))
        possible = [output for output in instance.limits if not self.lies_below(output, output)]
        self.is_stranded = any(port.least > port.most for port in self.ports.values())
        self.required = {output for output in instance.limits if self.ports[output].least}
        self.stack.append(({}, sorted(possible, key=lambda output: self.ports[output].cost)))
        self.least: Value = inf

    def bound(self) -> Value:
        return self.least

    def lies_below(self, first: str, second: str) -> bool:
        """Whether an upper limit of one output is below a lower limit of the other."""
        ceilings, floors = self.instance.limits[first], self.instance.limits[second]
        return any("upper" in face and level < floors.get(opposite(face), -inf) for face, level in ceilings.items())

    def wall(self, node: Node, face: str, level: Fraction, strict: bool) -> Node:
        """The blend is on the good side of `level`, which rules out the opposite limits beyond that."""
        walls, offered = node
        if face not in walls or excess(face, walls[face], level) > 0:
            walls = walls | {face: level}
        other = opposite(face)
        limits = ((output, self.instance.limits[output].get(other)) for output in offered)
        return walls, [
            j for j, at in limits if at is None or (not strict if at == level else (at < level) == (other < face))
        ]

    def read(self, word: str, rest: list[str]) -> None:
        if not (node := self.take(word, rest)):
            return
        if word == "split" and len(rest) == 2 and plain(rest[0]) in self.instance.qualities["input:1"]:
            face, level = plain(rest[0]), number(rest[1])
            self.stack += [self.wall(node, opposite(face), level, True), self.wall(node, face, level, False)]
        elif word == "serve" and len(rest) == 1 and (served := plain(f"output:{rest[0]}")) in self.instance.limits:
            self.stack.append((node[0], [output for output in node[1] if output != served]))
            for face, level in self.instance.limits[served].items():
                node = self.wall(node, face, level, False)
            self.stack.append(node)
        elif word == "groups" and rest:
            lists = list(takewhile(lambda field: "=" not in field, rest[1:]))
            as_one, beyond = self.grouped(node[1], number(rest[0]), lists)
            at_price = self.leaf(node, 1, pairs(rest[1 + len(lists) :]), [as_one])
            self.least = min(self.least, at_price if at_price == inf else at_price + beyond)
        else:
            require(word in ("leaf", "empty"), f"{word!r} is no record, or has the wrong fields")
            selling = [self.ports[j] if word == "leaf" else self.ports[j]._replace(cost=ZERO) for j in node[1]]
            self.least = min(self.least, proved(word, self.leaf(node, int(word == "leaf"), pairs(rest), selling)))

    def grouped(self, offered: list[str], price: Fraction, lists: list[str]) -> tuple[Port, Value]:
        """The outputs as one at `price`, and the least that their own costs add. No blend serves two of a group."""
        groups = [[plain(f"output:{j}") for j in field.split(",")] for field in lists]
        named = [output for group in groups for output in group]
        require(len(set(named) & self.instance.limits.keys()) == len(named), "an output is unknown, or named twice")
        for a, b in (pair for group in groups for pair in combinations(group, 2)):
            require(self.lies_below(a, b) or self.lies_below(b, a), f"no limits of {a} and {b} cross")
        ports = {output: self.ports[output] for output in offered}
        extras = {output: port.cost + price for output, port in ports.items()}
        when_full = {
            j: -inf if most == inf else extras[j] * (most - least)
            for j, (_, least, most) in ports.items()
            if extras[j] < 0
        }
        groups += [[output] for output in when_full.keys() - set(named)]
        beyond = sum(min(when_full.get(output, ZERO) for output in group) for group in groups)
        beyond += total(extras[output] * port.least for output, port in ports.items())
        as_one = Port(-price, total(port.least for port in ports.values()), sum(port.most for port in ports.values()))
        return as_one, beyond

    def leaf(self, node: Node, weight: int, multipliers: Pairs, selling: list[Port]) -> Value:
        """The multipliers move the walls and share limits into the inputs' costs."""
        walls, offered = node
        for key in multipliers:
            is_share = key.startswith("share:") and f"input:{key[6:]}" in self.ports
            require(is_share or key in walls, f"{key!r} is no share, and no wall of this node")
        buying = []
        for source, values in self.instance.qualities.items():
            cost = weight * self.ports[source].cost
            for key, multiplier in multipliers.items():
                if key.startswith("share:"):
                    share = self.instance.shares.get(f"feed:{key[6:]}:1", 1)
                    cost += multiplier * (int(source == f"input:{key[6:]}") - share)
                else:
                    cost += multiplier * excess(key, values[key], walls[key])
            buying.append(self.ports[source]._replace(cost=cost))
        if self.is_stranded or not self.required <= set(offered):
            return inf
        return cheapest_trade(sorted(buying), selling, self.instance.ports["pool:1"].most)


def cheapest_trade(buying: list[Port], selling: list[Port], capacity: Value) -> Value:
    """The least cost of one total flow through both lists, each of which is sorted cheapest first."""
    sides = buying, selling
    reached: list[Value] = [total(port.least for port in side if port.least) for side in sides]
    cost = total(port.cost * port.least for side in sides for port in side if port.least)
    forced, flow = max(reached), Fraction(min(reached))
    if forced > capacity:
        return inf
    # Each side pays its current port's price as far as that port reaches, and nothing for its minimums.
    prices, ports = [ZERO, ZERO], [iter(side) for side in sides]
    while flow < capacity:
        for side in (0, 1):
            while reached[side] <= flow:
                if (port := next(ports[side], None)) is None:
                    return cost if flow >= forced else inf
                prices[side] = port.cost
                reached[side] = inf if port.most == inf else reached[side] + port.most - port.least
        if flow >= forced and total(prices) >= 0:
            break
        if (end := min(*reached, capacity)) == inf:
            return -inf
        cost += total(prices) * (Fraction(end) - flow)
        flow = Fraction(end)
    return cost


def proved(word: str, bound: Value) -> Value:
    """An `empty` leaf leaves out the costs, so a positive bound is a contradiction."""
    return bound if word == "leaf" else inf if bound > 0 else -inf


class Proved(NamedTuple):
    sentence: str
    answer: str | None  # optimal, infeasible or unbounded, if the certificate settles the instance


def verify(instance: Instance, lines: Iterable[str]) -> Proved:
    split_lines = map(FIELD.findall, lines)
    header = " ".join(next(split_lines, []))
    require(
        header in ("poolbench certificate 1", "poolbench certificate 2"), "this is no certificate of version 1 or 2"
    )
    records = filter(None, split_lines)
    tree: Tree | Boxes | None = None
    bound: Value = -inf
    flows: dict[str, Pairs] = {}
    for word, *rest in records:
        if word == "claim":
            require(list(records) == [["end"]], "`end`, and nothing else, must follow the claim")
            if rest in (["unbounded"], ["bound", "none"]):
                return judge(instance, rest, -inf, flows)
            require(not tree or not (tree.stack or tree.deferred), "some branch of the tree has no leaf")
            return judge(instance, rest, tree.bound() if tree else bound, flows)
        require(header.endswith("2") or word not in ("boxes", "groups"), f"{word!r} needs version 2")
        if word == "boxes" and not isinstance(tree, Boxes):
            tree = Boxes(instance)
        if word == "tree" and not rest:
            tree = Tree(instance)
        elif word == "routes" and rest[:1] in (["leaf"], ["empty"]):
            bound = Boxes(instance).proved(Box(tuple(instance.qualities), {}, -inf), rest[0], rest[1:])
        elif word in ("flow", "direction"):
            flows[word] = instance.amounts(rest)
        elif tree:
            tree.read(word, rest)
        else:
            raise ValueError(f"{word!r} is no record, has the wrong fields, or comes before `tree` and `boxes`")
    raise ValueError("the certificate has no claim; is it cut short?")


def shown(value: Value) -> str:
    return f"about {float(value)}" if len(str(value)) > 16 and -1e300 < value < 1e300 else str(value)


def judge(instance: Instance, claim: list[str], bound: Value, flows: dict[str, Pairs]) -> Proved:
    cost = instance.cost(flows["flow"]) if "flow" in flows else None
    if claim == ["unbounded"]:
        require(len(flows) == 2, "`unbounded` needs a flow and a direction")
        instance.check_ray(flows["flow"], flows["direction"])
        return Proved("unbounded: the cost falls without end from a feasible flow", "unbounded")
    needed: Value = inf
    if claim == ["optimal"] and cost is not None:
        needed = cost - abs(cost) / 10**9
    elif claim != ["infeasible"]:
        require(len(claim) == 2 and claim[0] == "bound", "this is no claim, or it lacks its flow")
        needed = -inf if claim[1] == "none" else number(claim[1])
    require(bound >= needed, "the multipliers prove a bound that falls short of the claim")
    if needed == inf:
        return Proved("infeasible: no flow meets the constraints", "infeasible")
    flow = "no flow is given" if cost is None else f"a feasible flow costs {shown(cost)}"
    is_optimal = cost is not None and bound >= cost - abs(cost) / 10**6
    kind = "optimal to 1e-6" if is_optimal and claim[0] == "bound" else claim[0]
    return Proved(f"{kind}: {flow}, and no flow costs less than {shown(needed)}", "optimal" if is_optimal else None)


def check(instance_path: str, proof_path: str) -> Proved:
    with open(instance_path, "rb") as data:
        instance = Instance(json.load(data, parse_float=number, parse_int=number, object_pairs_hook=unique))
    with open(proof_path, encoding="utf-8-sig", newline="\n") as proof:
        return verify(instance, proof)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", help="a JSON instance")
    parser.add_argument("proof", help="what `poolbench solve --certificate` wrote")
    parser.add_argument("--expect", choices=["optimal", "infeasible", "unbounded"], help="fail unless this is proved")
    arguments = parser.parse_args()
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    try:
        sentence, answer = check(arguments.instance, arguments.proof)
    except (OSError, ValueError, ArithmeticError, RecursionError) as error:
        sys.exit(f"{arguments.proof} proves nothing of {arguments.instance}: {error}")
    if arguments.expect not in (None, answer):
        sys.exit(f"expected {arguments.expect}, but {arguments.proof} proves {sentence}")
    print("Proved", sentence)
    return 0


if __name__ == "__main__":
    sys.exit(main())
