#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""usage: abi.py COMPILER [FLAG...]

Print what a program compiled against uapi/ and librio.h depends on, a fact a line. The values are
read from the compiler's assembly output, so a cross compiler will do.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

TOP = Path(__file__).resolve().parents[2]
HEADERS = [*sorted(TOP.glob("uapi/rio/*.h")), TOP / "tools/lib/librio.h"]
# These grow without harm: the end of a list, and reserved space, which may be given a name.
GROWS = re.compile(r"_A_MAX$|^padding$|_COUNTERS$(?<!_A_COUNTERS)")

# A line of the list, and the C expressions that follow it.
Fact = tuple[str, list[str]]


def members(struct: str, body: str) -> Iterator[Fact]:
    def prefix(union: re.Match[str]) -> str:
        return re.sub(r"(\w+)((?:\[\w+\])?;)", rf"{union[2]}.\1\2", union[1])

    body = re.sub(r"union \{(.*?)\} (\w+);", prefix, body, flags=re.DOTALL)
    for declaration in body.split(";")[:-1]:
        parts = re.fullmatch(r"\s*(\w[\w ]*) ([\w.]+)(\[.*\])?\s*", declaration)
        if not parts:
            sys.exit(f"abi.py: cannot read '{declaration.strip()}' in struct {struct}")
        kind, name, bounds = parts.groups()
        size = "0" if bounds == "[]" else f"sizeof(((struct {struct} *)0)->{name})"
        if not GROWS.search(name):
            yield f"member {struct}.{name} {kind}", [f"offsetof(struct {struct}, {name})", size]


def facts(header: Path) -> Iterator[Fact]:
    text = re.sub(r"/\*.*?\*/|\\\n", "", header.read_text(), flags=re.DOTALL)
    for name, body in re.findall(r"^struct (\w+) \{(.*?)^\};", text, re.DOTALL | re.MULTILINE):
        yield f"struct {name}", [f"sizeof(struct {name})"]
        yield from members(name, body)
    for name, body in re.findall(r"^enum (\w+) \{(.*?)^\};", text, re.DOTALL | re.MULTILINE):
        for constant in re.findall(r"^\s*(\w+)", body, re.MULTILINE):
            if not GROWS.search(constant):
                yield f"enum {name}.{constant}", [constant]
    for name, arguments, value in re.findall(r"^#define (\w+)(\(.*?\))?[ \t]+(\S.*)", text,
                                             re.MULTILINE):
        if arguments or value.startswith('"'):
            yield f"define {name}{arguments} {' '.join(value.split())}", []
        elif value.startswith("_IO"):
            yield f"ioctl {name}", [f"_IOC_{part}({name})" for part in ("TYPE", "NR", "SIZE")] + [
                f"!!(_IOC_DIR({name}) & _IOC_{way})" for way in ("READ", "WRITE")]
        elif not GROWS.search(name):
            yield f"define {name}", [name]


def main(compiler: list[str]) -> None:
    known = [fact for header in HEADERS for fact in facts(header)]
    source = [f'#include "{header}"' for header in HEADERS] + ["void values(void) {"]
    source += [f'__asm__ volatile ("\\n.ascii \\"->%0\\"" :: "i"((long)({expression})));'
               for _, expressions in known for expression in expressions] + ["}"]
    with tempfile.NamedTemporaryFile("r") as prototypes:
        assembly = subprocess.check_output(
            [*compiler, f"-I{TOP}/uapi", "-aux-info", prototypes.name, "-S", "-o-", "-xc", "-"],
            input="\n".join(source), text=True)
        values = iter(re.findall(r'"->\D??(-?\d+)"', assembly))
        for line, expressions in known:
            print(line, *(next(values) for _ in expressions))
        for prototype in re.findall(r"librio\.h:.*extern (.*);", prototypes.read()):
            print("function", prototype)


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
