# SPDX-License-Identifier: GPL-2.0
"""Run the benchmarks that are named, or all; see Documentation/performance.rst."""

import io
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import guest
import qemu

KERNEL = "6.1"
PROGRAM = guest.BUILD / "progs/bench/bench"
MODELS = guest.BUILD / "bench/riomodels.ko"
GUEST = ["devicenet", "growth", "remoteio", "manual", "df1", "bridge", "footprint"]
HOST = ["request", "interval"]
ON_REQUEST = ["profile"]
TARGETS = {
    "devicenet_cycle_over_bus_time": 1.05,
    "devicenet_cpu_over_userspace": 0.33,
    "devicenet_loaded_cycle_over_idle": 1.10,
    "rio_scan_over_wire_time": 1.10,
    "rio_output_delay_us": 100,
    "df1_time_over_wire_time": 1.05,
    "enip_request_over_tcp_echo": 1.15,
    "enip_interval_error": 0.05,
    "bridge_delay_us": 500,
    "cost_per_node_growth": 1.2,
}


class PlainMachine(qemu.Machine):
    """Without the tests' checks on every allocation, which would be most of what is measured."""

    def _arguments(self, job: Path, out: Path) -> list[str]:
        return [re.sub(r"slub_debug=\S+ ", "", word) for word in super()._arguments(job, out)]


def run_in_guest(names: list[str]) -> tuple[int, str]:
    script = 'modprobe -a can-dev can-raw && insmod "$1" && shift && cd /run/tmp && exec "$@"'
    command = ["sh", "-c", script, "sh", str(MODELS), str(PROGRAM), "models", *names]
    job = guest.Job(KERNEL, command, guest.TOP, timeout=540,
                    preload=[MODELS, PROGRAM, guest.TOP / "Documentation/examples"])
    output = io.BytesIO()
    status = guest.run(PlainMachine(qemu.fetch(KERNEL), icount=True), job, output,
                       sys.stderr.buffer)
    return status, output.getvalue().decode()


def run_on_host(name: str) -> tuple[int, str]:
    unshare = ["unshare", "--net", *(["--map-root-user"] if os.geteuid() else [])]
    command = [*unshare, "sh", "-c", 'ip link set lo up && exec "$@"', "sh", str(PROGRAM), name]
    with tempfile.TemporaryDirectory(prefix="rio-bench-") as folder:
        result = subprocess.run(command, cwd=folder, env=guest.environment(guest.SYSTEM_PATH),
                                stdout=subprocess.PIPE, text=True, timeout=120)
    return result.returncode, result.stdout


def table(figures: dict[str, float], notes: list[list[str]]) -> str:
    lines = [f"{'':34} {'measured':>9} {'at most':>8}"] if figures else []
    for key, value in figures.items():
        verdict = "" if value <= TARGETS[key] else "  MISSED"
        lines.append(f"{key:34} {value:9.4g} {TARGETS[key]:8g}{verdict}")
    return "\n".join([*lines, "", *(f"{label:34} {text}" for label, text in notes), ""])


def main() -> int:
    names = sys.argv[1:] or GUEST + HOST
    known = GUEST + HOST + ON_REQUEST
    if unknown := [name for name in names if name not in known]:
        sys.exit(f"there is no benchmark '{unknown[0]}'; there are {', '.join(known)}")
    in_guest = [name for name in names if name not in HOST]
    built = [PROGRAM, *([MODELS, guest.TOP / guest.module_target(KERNEL)] if in_guest else [])]
    try:
        guest.make(["tools", *(str(path.relative_to(guest.TOP)) for path in built)])
        runs = [run_in_guest(in_guest)] if in_guest else []
        runs += [run_on_host(name) for name in names if name in HOST]
    except (qemu.GuestError, OSError, subprocess.TimeoutExpired) as error:
        sys.exit(f"bench: {error}")

    rows = [line.split("\t") for _, output in runs for line in output.splitlines()]
    measured = {row[1]: float(row[2]) for row in rows if row[0] == "="}
    figures = {key: measured[key] for key in TARGETS if key in measured}
    text = table(figures, [row[1:] for row in rows if row[0] == "#"])
    print(text, end="")
    if any(status for status, _ in runs):
        sys.exit("bench: a benchmark could not be measured")
    if not sys.argv[1:]:
        (guest.BUILD / "bench.json").write_text(json.dumps(figures, indent=2) + "\n")
        (guest.BUILD / "bench.txt").write_text(text)
    return 0


if __name__ == "__main__":
    sys.exit(main())
