# SPDX-License-Identifier: GPL-2.0
"""Show which of the module's lines the last tests on the debug kernel ran."""

import argparse
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections import defaultdict
from pathlib import Path

TOP = Path(__file__).resolve().parent.parent.parent
BUILD = TOP / "build"
OBJECTS = BUILD / "guest/debug/module"
LISTINGS = BUILD / "coverage"
GCOV = "gcov-12"

# For each source file, how often each line that has code was run.
Counts = defaultdict[Path, defaultdict[int, int]]


def add_test(counts: Counts, archive: Path) -> None:
    with tempfile.TemporaryDirectory() as name, tarfile.open(archive) as tar:
        work = Path(name)
        for number, member in enumerate(m for m in tar if m.name.endswith(".gcda")):
            notes = (Path("/") / member.name).with_suffix(".gcno")
            if OBJECTS in notes.parents and (data := tar.extractfile(member)):
                (work / f"{number}.gcda").write_bytes(data.read())
                (work / f"{number}.gcno").symlink_to(notes)
        if not (files := list(work.glob("*.gcda"))):
            return
        result = subprocess.run([GCOV, "--json-format", "--stdout", *files], capture_output=True)
    if result.returncode:
        sys.exit(f"coverage: {archive} is of another build of the module: run make coverage")
    for unit in result.stdout.splitlines():
        for source in json.loads(unit)["files"]:
            path = Path(os.path.normpath(source["file"]))
            if OBJECTS / "kernel" in path.parents:
                lines = counts[path.relative_to(OBJECTS)]
                for line in source["lines"]:
                    lines[line["line_number"]] += line["count"]


def write_listing(path: Path, lines: dict[int, int]) -> None:
    (LISTINGS / path).parent.mkdir(parents=True, exist_ok=True)
    with (LISTINGS / path).open("w") as listing:
        for number, text in enumerate((TOP / path).read_text().splitlines(), 1):
            print(f"{lines.get(number, '-') or '#####':>9}:{number:5}:{text}", file=listing)


def show(name: object, counts: list[int]) -> float:
    run = sum(map(bool, counts))
    percent = 100 * run / len(counts)
    print(f"{percent:5.1f}%  {run:5} of {len(counts):5}  {name}")
    return percent


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--at-least", type=float, default=0, metavar="PERCENT")
    args = parser.parse_args()

    counts: Counts = defaultdict(lambda: defaultdict(int))
    for archive in sorted(BUILD.glob("results/debug/*/*/gcov.tar")):
        add_test(counts, archive)
    if not counts:
        sys.exit("coverage: no test has run on the debug kernel: run make coverage")

    for path, lines in sorted(counts.items()):
        if lines:
            write_listing(path, lines)
            show(path, list(lines.values()))
    percent = show("in all", [count for lines in counts.values() for count in lines.values()])
    print(f"Lines that never ran are marked ##### in {LISTINGS.relative_to(TOP)}/.")
    if percent < args.at_least:
        sys.exit(f"coverage: that is less than {args.at_least:g}%")
    return 0


if __name__ == "__main__":
    sys.exit(main())
