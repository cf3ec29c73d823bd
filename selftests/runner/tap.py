# SPDX-License-Identifier: GPL-2.0
"""Reads the Test Anything Protocol as kselftest, cmocka and lib/tap.sh write it."""

import re
from dataclasses import dataclass, field

PLAN = re.compile(r"1\.\.(\d+)\b")
RESULT = re.compile(r"(not )?ok\b *\d* *(?:- )?(.*)")
SKIP = re.compile(r"(?:^|\s)# *(?:SKIP|XFAIL)\b")


@dataclass
class Result:
    passed: int = 0
    skipped: int = 0
    failures: list[str] = field(default_factory=list)

    @property
    def total(self) -> int:
        return self.passed + self.skipped + len(self.failures)


def parse(output: str, problem: str | None) -> Result:
    """`problem` says what was wrong with the way that the program ended, if anything was."""
    result = Result()
    plans = []
    for line in output.split("\n"):
        if plan := PLAN.match(line):
            # cmocka prints one for each group.
            plans.append(int(plan[1]))
        elif line.startswith("Bail out!"):
            problem = line
        elif match := RESULT.match(line):
            # cmocka writes a skipped test as "not ok".
            if SKIP.search(match[2]):
                result.skipped += 1
            elif match[1]:
                result.failures.append(match[2])
            else:
                result.passed += 1

    if not plans or sum(plans) != result.total:
        count = f"{result.total} of {sum(plans)} tests ran" if plans else "no plan"
        result.failures.append(f"{problem} ({count})" if problem else count)
    elif problem and not (result.failures and problem.startswith("exit status")):
        result.failures.append(problem)
    elif not result.total:
        if SKIP.search(output):
            result.skipped = 1
        else:
            result.failures.append("no tests ran")
    return result
