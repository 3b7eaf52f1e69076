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
from collections.abc import Iterable
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

Value = Fraction | float  # the only floats are the two infinities
Pairs = dict[str, Fraction]
Node = tuple[Pairs, list[str]]  # the walls, by face such as "upper:2", and the outputs offered
ZERO = Fraction(0)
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
}
KIND_OF_END = {"component": "input", "pool": "pool", "product": "output"}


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
        for key in POOL_TO_POOL.split():
            require(not optional(data, key, [], "the instance"), f"{key}: arcs between pools are not supported")
        self.read_nodes(data)
        self.read_arcs(data)
        self.into: dict[str, list[str]] = {key: [] for key in self.nodes.values()}
        self.out_of: dict[str, list[str]] = {key: [] for key in self.nodes.values()}
        # Public files list absent bypasses with a bound of 0.
        open_arcs = [key for key in self.ends if not key.startswith("bypass") or self.ports[key].most]
        for key in open_arcs:
            tail, head = self.ends[key]
            self.out_of[tail].append(key)
            self.into[head].append(key)
        self.pools = [key for key in self.nodes.values() if key.startswith("pool")]
        self.has_one_pool = len(self.pools) == 1 and not any(key.startswith("bypass") for key in open_arcs)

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
        ]:
            for index, entry in enumerate(optional(data, title, [], "the instance")):
                place = f"{title}[{index}]"
                arc = known(entry, kind, place)
                tail, head = (self.end(arc, end, place) for end in KEYS[kind][0].split())
                key = ":".join([kind, tail.split(":")[1], head.split(":")[1]])
                require(key not in seen, f"{place} is listed twice")
                seen.add(key)
                share = optional(arc, "fraction", Fraction(1), place)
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
        blends = self.qualities | {pool: self.blend(pool, flow, self.qualities) for pool in self.pools}
        for output in self.limits:
            self.check_limits(output, self.blend(output, flow, blends))
        return total(port.cost * amounts[key] for key, port in self.ports.items())

    def blend(self, node: str, flow: Pairs, sources: dict[str, Pairs]) -> Pairs:
        """The node's qualities, by face. It has none if nothing arrives."""
        parts = [(flow[arc], sources[self.ends[arc][0]]) for arc in self.into[node] if flow.get(arc)]
        held = total(amount for amount, _ in parts)
        return {face: total(a * part[face] for a, part in parts) / held for face in (parts[0][1] if parts else [])}

    def check_limits(self, output: str, blend: Pairs) -> None:
        for face, level in self.limits[output].items():
            require(not blend or excess(face, blend[face], level) <= 0, f"{output} breaks its limit {face}")

    def check_ray(self, flow: Pairs, direction: Pairs) -> None:
        require(self.cost(direction, is_direction=True) < 0, "the direction does not lower the cost")
        if any(len(self.into[pool]) > 1 and len(self.out_of[pool]) > 1 for pool in self.pools):
            require(self.has_one_pool, "a direction proves nothing where several pools mix")
            blends = [self.blend("pool:1", own, self.qualities) for own in (flow, direction)]
            for arc in self.out_of["pool:1"]:
                for blend in blends if flow.get(arc) or direction.get(arc) else []:
                    self.check_limits(self.ends[arc][1], blend)

    def rows(self) -> set[str]:
        """The keys that a multiplier of the routes' LP may have."""
        rows = {key for key, port in self.ports.items() if port.most < inf}
        rows |= {f"least-{key}" for key, port in self.ports.items() if port.least}
        rows |= {key.replace("feed", "share") for key, share in self.shares.items() if share < 1}
        return rows | {limit_key(output, face) for output, own in self.limits.items() for face in own}

    def route_bound(self, weight: int, multipliers: Pairs) -> Value:
        """Weak duality on the flows from each input to each output, which relax any network."""
        unknown = sorted(multipliers.keys() - self.rows())
        require(not unknown, f"{unknown} are no constraints of this instance")
        price = dict.fromkeys(self.ports, ZERO)
        bound = ZERO
        for key, (cost, least, most) in self.ports.items():
            above, below = multipliers.get(key, ZERO), multipliers.get(f"least-{key}", ZERO)
            price[key] = weight * cost + above - below
            bound += below * least - (above * Fraction(most) if above else 0)
        for feed in self.ends:
            multiplier = multipliers.get(feed.replace("feed", "share"), ZERO) if feed.startswith("feed") else ZERO
            price[feed] += multiplier
            price[self.ends[feed][1]] -= multiplier * self.shares[feed]
        for source, values in self.qualities.items():
            for first in self.out_of[source]:
                middle = self.ends[first][1]
                onwards = [[middle, arc, self.ends[arc][1]] for arc in self.out_of[middle]]
                for route in ([source, first, *rest] for rest in (onwards if middle in self.pools else [[middle]])):
                    reduced = total(price[key] for key in route)
                    for face, level in self.limits[route[-1]].items():
                        multiplier = multipliers.get(limit_key(route[-1], face), ZERO)
                        reduced += multiplier * excess(face, values[face], level)
                    most = min(self.ports[key].most for key in route)
                    if reduced < 0 and most == inf:
                        return -inf
                    bound += reduced * Fraction(most) if reduced < 0 else 0
        return bound


class Tree:
    """Divides the one pool's blends among leaves, and keeps the least of the leaves' bounds."""

    def __init__(self, instance: Instance) -> None:
        require(instance.has_one_pool, "a tree needs an instance with one pool and no bypass")
        self.instance = instance
        self.ports = {}
        for node in instance.into.keys() - {"pool:1"}:
            own, arcs = instance.ports[node], [instance.ports[a] for a in instance.into[node] + instance.out_of[node]]
            arc = arcs[0] if arcs else Port(ZERO, ZERO, ZERO)
            self.ports[node] = Port(own.cost + arc.cost, own.least, min(own.most, arc.most))
        limits = instance.limits
        possible = [
            j for j, own in limits.items() if all(excess(f, own.get(opposite(f), v), v) <= 0 for f, v in own.items())
        ]
        self.required = {output for output in limits if self.ports[output].least}
        self.stack: list[Node] = [({}, sorted(possible, key=lambda output: self.ports[output].cost))]
        self.deferred: dict[str, Node] = {}
        self.bound: Value = inf

    def wall(self, node: Node, face: str, level: Fraction, strict: bool) -> Node:
        """The blend is on the good side of `level`, which rules out the opposite limits beyond that."""
        walls, offered = node
        if face not in walls or excess(face, walls[face], level) > 0:
            walls = walls | {face: level}
        other = opposite(face)
        limits = ((output, self.instance.limits[output].get(other)) for output in offered)
        return walls, [
            j for j, own in limits if own is None or (not strict if own == level else (own < level) == (other < face))
        ]

    def read(self, word: str, rest: list[str]) -> None:
        if word == "resume" and len(rest) == 1:
            require(rest[0] in self.deferred, f"no node {rest[0]!r} is deferred")
            self.stack.append(self.deferred.pop(rest[0]))
            return
        require(self.stack, f"no node is left for {word!r}")
        node = self.stack.pop()
        if word == "defer" and len(rest) == 1 and rest[0] not in self.deferred:
            self.deferred[rest[0]] = node
        elif word == "split" and len(rest) == 2 and plain(rest[0]) in self.instance.qualities["input:1"]:
            face, level = plain(rest[0]), number(rest[1])
            self.stack += [self.wall(node, opposite(face), level, True), self.wall(node, face, level, False)]
        elif word == "serve" and len(rest) == 1 and (served := plain(f"output:{rest[0]}")) in self.instance.limits:
            self.stack.append((node[0], [output for output in node[1] if output != served]))
            for face, level in self.instance.limits[served].items():
                node = self.wall(node, face, level, False)
            self.stack.append(node)
        else:
            require(word in ("leaf", "empty"), f"{word!r} is no record, or has the wrong fields")
            self.bound = min(self.bound, proved(word, self.leaf(node, int(word == "leaf"), pairs(rest))))

    def leaf(self, node: Node, weight: int, multipliers: Pairs) -> Value:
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
        selling = [self.ports[j] if weight else self.ports[j]._replace(cost=ZERO) for j in offered]
        capacity = self.instance.ports["pool:1"].most
        return cheapest_trade(sorted(buying), selling, capacity) if self.required <= set(offered) else inf


def cheapest_trade(buying: list[Port], selling: list[Port], capacity: Value) -> Value:
    """The least cost of one total flow through both lists, each of which is sorted cheapest first."""
    sides = buying, selling
    reached: list[Value] = [total(port.least for port in side if port.least) for side in sides]
    cost = total(port.cost * port.least for side in sides for port in side if port.least)
    forced, flow = max(reached), Fraction(min(reached))
    if forced > capacity or any(port.least > port.most for side in sides for port in side if port.least):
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
    require(next(split_lines, None) == ["poolbench", "certificate", "1"], "this is no certificate of version 1")
    records = filter(None, split_lines)
    tree = None
    bound: Value = -inf
    flows: dict[str, Pairs] = {}
    for word, *rest in records:
        if word == "claim":
            require(list(records) == [["end"]], "`end`, and nothing else, must follow the claim")
            if rest in (["unbounded"], ["bound", "none"]):
                return judge(instance, rest, -inf, flows)
            require(not tree or not (tree.stack or tree.deferred), "some branch of the tree has no leaf")
            return judge(instance, rest, tree.bound if tree else bound, flows)
        if word == "tree" and not rest:
            tree = Tree(instance)
        elif word == "routes" and rest[:1] in (["leaf"], ["empty"]):
            bound = proved(rest[0], instance.route_bound(int(rest[0] == "leaf"), pairs(rest[1:])))
        elif word in ("flow", "direction"):
            flows[word] = instance.amounts(rest)
        elif tree:
            tree.read(word, rest)
        else:
            raise ValueError(f"{word!r} is no record, has the wrong fields, or comes before `tree`")
    raise ValueError("the certificate has no claim; is it cut short?")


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
    flow = "no flow is given" if cost is None else f"a feasible flow costs {cost}"
    shown = float(needed) if -1e300 < needed < 1e300 else needed
    is_optimal = cost is not None and bound >= cost - abs(cost) / 10**6
    return Proved(f"{claim[0]}: {flow}, and no flow costs less than {shown}", "optimal" if is_optimal else None)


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
