#!/usr/bin/env python3
"""Check a poolbench certificate against a JSON instance, in fractions, solving no LP.

    python3 scripts/verify.py INSTANCE.json PROOF

Exits with 0 if the certificate proves its claim, and with 1 and the reason if not.
docs/certificates.md defines the format.
"""

import json
import sys
from collections.abc import Iterable
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

Value = Fraction | float  # the only floats are the two infinities
Pairs = dict[str, Fraction]
Node = tuple[Pairs, list[str]]  # the walls, by face such as "upper:2", and the outputs offered
ZERO = Fraction(0)


class Port(NamedTuple):
    cost: Fraction
    least: Fraction
    most: Value


def require(condition: object, reason: str) -> None:
    if not condition:
        raise ValueError(reason)


def total(terms: Iterable[Fraction]) -> Fraction:
    return sum(terms, ZERO)


def pairs(words: list[str]) -> Pairs:
    """The values of a key that appears twice add up."""
    found: Pairs = {}
    for key, value in (word.split("=") for word in words):
        require(Fraction(value) >= 0, "an amount or a multiplier is negative")
        found[key] = found.get(key, ZERO) + Fraction(value)
    return found


def excess(face: str, value: Fraction, level: Fraction) -> Fraction:
    """Positive if `value` is strictly on the wrong side of `level`."""
    return value - level if face.startswith("upper") else level - value


def opposite(face: str) -> str:
    return ("lower" if face.startswith("upper") else "upper") + face[5:]


class Instance:
    """Nodes and arcs by the keys that certificates use, such as "input:1" and "feed:1:2"."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.ports: dict[str, Port] = {}
        self.ends: dict[str, tuple[str, str]] = {}
        self.shares: Pairs = {}
        self.qualities: dict[str, Pairs] = {}  # by input, then by face
        self.limits: dict[str, Pairs] = {}  # by output, then by face
        numbers = {name: k for k, name in enumerate(data["components"][0]["quality"], 1)}
        pools = [{"name": name, "upper": size, "price": 0} for name, size in data["pool_size"].items()]
        keys = {}
        for kind, sign, nodes in [
            ("input", 1, data["components"]),
            ("pool", 1, pools),
            ("output", -1, data["products"]),
        ]:
            for place, node in enumerate(nodes, 1):
                key = keys[node["name"]] = f"{kind}:{place}"
                self.add(key, sign * node["price"], node.get("lower"), node.get("upper"))
                table = self.qualities if kind == "input" else self.limits
                table[key] = {
                    f"{side}:{numbers[name]}": value
                    for side in ("lower", "upper")
                    for name, value in (node.get("quality") or node.get(f"quality_{side}") or {}).items()
                    if value not in (None, inf, -inf)
                }
        for kind, tail, head, name in [
            ("feed", "component", "pool", "component_to_pool_fraction"),
            ("delivery", "pool", "product", "pool_to_product_bound"),
            ("bypass", "component", "product", "component_to_product_bound"),
        ]:
            for arc in data.get(name) or []:
                ends = keys[arc[tail]], keys[arc[head]]
                key = ":".join([kind, *(end.split(":")[1] for end in ends)])
                if arc.get("fraction") != 0 and (kind != "bypass" or arc.get("bound") != 0):
                    self.add(key, arc.get("cost"), None, arc.get("bound"))
                    self.ends[key], self.shares[key] = ends, arc.get("fraction") or Fraction(1)
        self.into: dict[str, list[str]] = {key: [] for key in keys.values()}
        self.out_of: dict[str, list[str]] = {key: [] for key in keys.values()}
        for key, (tail, head) in self.ends.items():
            self.out_of[tail].append(key)
            self.into[head].append(key)
        self.pools = [key for key in keys.values() if key.startswith("pool")]
        self.has_one_pool = len(self.pools) == 1 and not any(key.startswith("bypass") for key in self.ends)

    def add(self, key: str, cost: Fraction | None, least: Fraction | None, most: Value | None) -> None:
        self.ports[key] = Port(cost or ZERO, least or ZERO, inf if most is None else most)

    def cost(self, flow: Pairs, is_direction: bool = False) -> Fraction:
        """Of a feasible flow. A direction has no minimums, and may use nothing that has a capacity."""
        require(flow.keys() <= self.ends.keys(), "the flow is on an arc that does not exist")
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

    def route_bound(self, weight: int, multipliers: Pairs) -> Value:
        """Weak duality on the flows from each input to each output, which relax any network."""
        price = dict.fromkeys(self.ports, ZERO)
        bound = ZERO
        for key, (cost, least, most) in self.ports.items():
            above, below = multipliers.get(key, ZERO), multipliers.get(f"least-{key}", ZERO)
            require(most < inf or not above, f"{key} has no capacity")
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
                        key = face.replace(":", route[-1].removeprefix("output") + ":")
                        reduced += multipliers.get(key, ZERO) * excess(face, values[face], level)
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
        limits = {output: own for output, own in instance.limits.items() if output != "pool:1"}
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
        node = self.deferred.pop(rest[0]) if word == "resume" else self.stack.pop()
        if word == "resume":
            self.stack.append(node)
        elif word == "defer" and rest[0] not in self.deferred:
            self.deferred[rest[0]] = node
        elif word == "split" and rest[0] in self.instance.qualities["input:1"]:
            face, level = rest[0], Fraction(rest[1])
            self.stack += [self.wall(node, opposite(face), level, True), self.wall(node, face, level, False)]
        elif word == "serve":
            self.stack.append((node[0], [output for output in node[1] if output != f"output:{rest[0]}"]))
            for face, level in self.instance.limits[f"output:{rest[0]}"].items():
                node = self.wall(node, face, level, False)
            self.stack.append(node)
        else:
            require(word in ("leaf", "empty"), f"{word} is no record, or has the wrong fields")
            self.bound = min(self.bound, proved(word, self.leaf(node, int(word == "leaf"), pairs(rest))))

    def leaf(self, node: Node, weight: int, multipliers: Pairs) -> Value:
        """The multipliers move the walls and share limits into the inputs' costs."""
        walls, offered = node
        buying = []
        for source, values in self.instance.qualities.items():
            cost = weight * self.ports[source].cost
            for key, multiplier in multipliers.items():
                if key.startswith("share:"):
                    cost += multiplier * (int(source == f"input:{key[6:]}") - self.instance.shares[f"feed:{key[6:]}:1"])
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


def verify(instance: Instance, lines: Iterable[str]) -> str:
    records = filter(None, map(str.split, lines))
    require(next(records, None) == ["poolbench", "certificate", "1"], "this is no certificate of version 1")
    tree = None
    bound: Value = -inf
    flows: dict[str, Pairs] = {}
    for word, *rest in records:
        if word == "claim":
            require(list(records) == [["end"]], "`end`, and nothing else, must follow the claim")
            if tree and rest not in (["unbounded"], ["bound", "none"]):
                require(not tree.stack and not tree.deferred, "some branch of the tree has no leaf")
            return judge(instance, rest, tree.bound if tree else bound, flows)
        if word == "tree":
            tree = Tree(instance)
        elif word == "routes":
            bound = proved(rest[0], instance.route_bound(int(rest[0] == "leaf"), pairs(rest[1:])))
        elif word in ("flow", "direction"):
            flows[word] = pairs(rest)
        elif tree:
            tree.read(word, rest)
        else:
            raise ValueError(f"{word} is no record, or comes before `tree`")
    raise ValueError("the certificate has no claim; is it cut short?")


def judge(instance: Instance, claim: list[str], bound: Value, flows: dict[str, Pairs]) -> str:
    cost = instance.cost(flows["flow"]) if "flow" in flows else None
    if claim == ["unbounded"]:
        instance.check_ray(flows["flow"], flows["direction"])
        return "unbounded: the cost falls without end from a feasible flow"
    needed: Value = inf
    if claim == ["optimal"] and cost is not None:
        needed = cost - abs(cost) / 10**9
    elif claim != ["infeasible"]:
        require(len(claim) == 2 and claim[0] == "bound", "this is no claim, or it lacks its flow")
        needed = -inf if claim[1] == "none" else Fraction(claim[1])
    require(bound >= needed, "the multipliers prove a bound that falls short of the claim")
    if needed == inf:
        return "infeasible: no flow meets the constraints"
    flow = "no flow is given" if cost is None else f"a feasible flow costs {cost}"
    return f"{claim[0]}: {flow}, and no flow costs less than {float(needed)}"


def main() -> int:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    try:
        with open(sys.argv[1], "rb") as data, open(sys.argv[2], encoding="utf-8-sig") as proof:
            instance = Instance(json.load(data, parse_float=Fraction, parse_int=Fraction))
            print("Proved", verify(instance, proof))
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError) as error:
        cause = f"something is missing or out of place ({error})" if isinstance(error, LookupError) else error
        sys.exit(f"{sys.argv[2]} proves nothing of {sys.argv[1]}: {cause}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
