#!/usr/bin/env python3
"""Fails if a crate's files import each other in a circle.

A name counts as coming from the file that defines it, through any number of re-exports.
Declaring a module and re-exporting from it are no imports, and neither is anything in tests.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]

USE = re.compile(r"^\s*(pub(?:\([\w: ]+\))? )?use ([^;]+);", re.MULTILINE)
PATH = re.compile(r"\b[a-z_0-9]+(?:::\w+)+")


def module_of(file: Path, root: Path) -> Module:
    parts = file.relative_to(root).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def code_of(file: Path) -> str:
    """Without comments and unit tests."""
    text = re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", file.read_text())[0]
    return re.sub(r"//.*", "", text)


def expand(tree: str) -> Iterator[tuple[str, Module]]:
    """Each name that a `use` brings in, with its path."""
    stack: list[Module] = [()]
    for item, mark in re.findall(r"([^{},]*)([{},]|$)", tree):
        written, _, alias = item.strip().partition(" as ")
        path = stack[-1] + tuple(part for part in written.split("::") if part not in ("", "self"))
        if mark == "{":
            stack.append(path)
            continue
        if written:
            yield alias or path[-1], path
        if mark == "}":
            stack.pop()


class Crate:
    def __init__(self, root: Path) -> None:
        files = [file for file in root.rglob("*.rs") if "tests" not in file.with_suffix("").parts]
        self.files = {module_of(file, root): file for file in files}
        self.code = {module: code_of(file) for module, file in self.files.items()}
        self.names = {
            module: dict(pair for _, tree in USE.findall(code) for pair in expand(tree))
            for module, code in self.code.items()
        }

    def definer(self, module: Module, path: Module) -> Module:
        """The module that defines what `path` means in `module`. For other crates, that is `module`."""
        for part in path:
            known = self.names[module].get(part)
            if part == "crate":
                module = ()
            elif part == "super":
                module = module[:-1]
            elif (*module, part) in self.files:
                module = (*module, part)
            elif known and known[0] != part:
                is_ours = known[0] in ("crate", "super") or (*module, known[0]) in self.files
                module = self.definer(module, known) if is_ours else module
            else:
                break
        return module

    def imports(self, module: Module) -> set[Module]:
        body = USE.sub("", self.code[module])
        words = set(re.findall(r"\w+", body))
        paths = [path for name, path in self.names[module].items() if name in words]
        paths += [tuple(path.split("::")) for path in PATH.findall(body)]
        # A `use` of a module imports only what is then named through it.
        found = {self.definer(module, path) for path in paths if not self.is_module(module, path)}
        return found - {module}

    def is_module(self, module: Module, path: Module) -> bool:
        return self.definer(module, path)[-1:] == path[-1:]


def count_circles(crate: Crate) -> int:
    """Prints each one."""
    graph = {module: crate.imports(module) for module in crate.files if module}
    circles = 0
    while True:
        try:
            graphlib.TopologicalSorter(graph).prepare()
            break
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            print(" -> ".join(str(crate.files[module]) for module in circle))
            graph[circle[-2]].remove(circle[-1])
            circles += 1
    return circles


def main() -> None:
    roots = [Path("src"), Path("python/src"), *Path("crates").glob("*/src")]
    circles = sum(count_circles(Crate(root)) for root in roots)
    sys.exit(f"{circles} import circles" if circles else 0)


if __name__ == "__main__":
    main()
