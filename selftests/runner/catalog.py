# SPDX-License-Identifier: GPL-2.0
"""Which tests there are, and what each needs."""

import re
from dataclasses import dataclass
from pathlib import Path

from guest import BUILD, TOP

SELFTESTS = TOP / "selftests"
PROGS = BUILD / "progs"
MARKER = re.compile(r"^\W*rio-test:([\w =]*)", re.MULTILINE)


class CatalogError(Exception):
    """A test was asked for that does not exist, or one asks for something unknown."""


@dataclass
class Test:
    area: str
    source: Path
    program: Path
    timeout: int = 300
    icount: bool = True
    smp: bool = False
    once: bool = False
    modules: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """A C test and a shell test may share a stem, so the latter keeps its suffix."""
        return f"{self.area}/{self.program.name}"

    @property
    def post(self) -> Path:
        return self.source.with_name(self.source.stem.removesuffix("_test") + "_post.sh")

    def read_markers(self) -> None:
        for word in " ".join(MARKER.findall(self.source.read_text())).split():
            if word in ("realtime", "uart", "smp"):
                self.icount = False
                self.smp |= word == "smp"
            elif word == "once":
                self.once = True
            elif word == "can":
                self.modules = ("kvaser_pci",)
            elif timeout := re.fullmatch(r"timeout=(\d+)", word):
                self.timeout = int(timeout[1])
            else:
                raise CatalogError(f"{self.source}: unknown marker '{word}'")

    def matches(self, name: str) -> bool:
        name = name.removeprefix("selftests/").rstrip("/")
        stem = self.source.stem
        return name in (self.area, self.name, f"{self.area}/{self.source.name}",
                        f"{self.area}/{stem}", f"{self.area}/{stem.rpartition('_')[0]}")


def all_tests() -> list[Test]:
    tests = []
    for source in sorted(SELFTESTS.glob("*/*_test*")):
        built = BUILD / source.relative_to(TOP).with_suffix("")
        programs = {"test.sh": [source], "test.c": [built],
                    "test32.c": [built, built.with_name(built.name + "-m32")]}
        for program in programs.get(source.name.rpartition("_")[2], []):
            tests.append(Test(source.parent.name, source, program))
    return tests


def select(names: list[str]) -> list[Test]:
    tests = all_tests()
    for name in names:
        if not any(test.matches(name) for test in tests):
            areas = ", ".join(sorted({test.area for test in tests}))
            raise CatalogError(f"there is no test '{name}'; the areas are {areas}")
    chosen = [test for test in tests if not names or any(map(test.matches, names))]
    for test in chosen:
        test.read_markers()
    return chosen


def areas_of(tests: list[Test]) -> list[str]:
    return sorted({"lib", *(test.area for test in tests)})


def targets(tests: list[Test]) -> list[str]:
    """What make must build first."""
    files = [test.program for test in tests if test.program != test.source]
    if all(test.area == "host" and test.program != test.source for test in tests):
        return [str(file.relative_to(TOP)) for file in files]
    for area in areas_of(tests):
        files += [PROGS / area / source.name.removesuffix("_prog.c")
                  for source in (SELFTESTS / area).glob("*_prog.c")]
    return ["tools", *(str(file.relative_to(TOP)) for file in files)]


def files_used(tests: list[Test]) -> list[Path]:
    """What the tests can be expected to read while they run."""
    return [SELFTESTS / "vm", TOP / "tools/devices", TOP / "Documentation/examples",
            *(test.program for test in tests),
            *(parent / area for parent in (SELFTESTS, PROGS) for area in areas_of(tests))]
