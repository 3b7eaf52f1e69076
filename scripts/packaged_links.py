#!/usr/bin/env python3
"""Check that each relative link and image in the crate's Markdown leads to something that the crate holds."""

import posixpath
import re
import subprocess
import sys
from pathlib import Path

LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)")


def anchors(page: str) -> set[str]:
    headings = re.findall(r"^#+ (.*)$", Path(page).read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def main() -> int:
    listing = ["cargo", "package", "--list", "--package", "poolbench", "--allow-dirty", "--quiet"]
    files = set(subprocess.run(listing, capture_output=True, text=True, check=True).stdout.splitlines())
    targets = files | {posixpath.dirname(file) for file in files}
    broken = 0
    for page in sorted(file for file in files if file.endswith(".md")):
        for link, anchor in LINK.findall(Path(page).read_text(encoding="utf-8")):
            target = posixpath.normpath(posixpath.join(posixpath.dirname(page), link)) if link else page
            if target not in targets or (anchor and anchor not in anchors(target)):
                print(f"{page}: the crate has no {target}{'#' * bool(anchor)}{anchor}")
                broken += 1
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
