# SPDX-License-Identifier: GPL-2.0
"""Build what a guest needs, and run one command in it."""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import layer
from qemu import Emulator, GuestError, Machine, locked

HERE = Path(__file__).resolve().parent
TOP = HERE.parent.parent
BUILD = TOP / "build"
KERNELS = ["6.1", "6.12", "6.1-rt", "6.12-rt", "debug"]
SYSTEM_PATH = "/usr/bin:/usr/sbin"


@dataclass
class Job:
    kernel: str
    command: list[str]
    directory: Path
    timeout: float
    out: Path | None = None
    console: Path | None = None
    # Whether output starts the timeout afresh.
    timeout_is_idle: bool = False
    # Files and folders to copy into memory if the machine counts instructions.
    preload: list[Path] = field(default_factory=list)


def module_target(kernel: str) -> str:
    return f"build/guest/{kernel}/rio.ko"


def make(targets: list[str]) -> None:
    jobs = [] if "-j" in os.environ.get("MAKEFLAGS", "") else [f"-j{os.cpu_count()}"]
    with locked(BUILD / "lock"):
        # A parent make's job server is reached through inherited descriptors.
        if subprocess.call(["make", "-s", "-C", str(TOP), *jobs, *targets], close_fds=False,
                           stdin=subprocess.DEVNULL, stdout=sys.stderr):
            raise GuestError("the build failed")


def environment(system_path: str) -> dict[str, str]:
    """What tests and commands can count on, in a guest or on the host."""
    variables = {"PATH": f"{BUILD}/bin:{BUILD}/bin/examples:{system_path}", "RIO_TOP": str(TOP)}
    shared = TOP.parent / "shared"
    if (shared / "examples").is_dir():
        variables["RIO_SHARED"] = str(shared.resolve())
    return variables


def write_command(path: Path, job: Job, joined: bool) -> None:
    variables = environment(f"{SYSTEM_PATH}:{os.environ.get('PATH', '')}".rstrip(":")) | {
        "HOME": "/run/tmp", "TMPDIR": "/run/tmp", "RIO_KO": layer.MODULE}
    lines = [
        "exec 2>&1" if joined else "",
        "export " + shlex.join(f"{name}={value}" for name, value in variables.items()),
        f"cd {shlex.quote(str(job.directory))} && modprobe rio || exit 125",
        "exec " + shlex.join(job.command)]
    path.write_bytes(os.fsencode("\n".join(lines) + "\n"))


def write_setup(path: Path, needed: list[Path]) -> None:
    covered = sorted({str(folder) for folder in needed
                      if {Path("/run"), Path("/dev/shm")} & set(folder.parents)})
    settings = f"now={int(time.time())}\nset -- {shlex.join(covered)}\n"
    path.write_bytes(os.fsencode(settings) + (HERE / "setup").read_bytes())


def follow(emulator: Emulator, job: Job, streams: list[tuple[BinaryIO, BinaryIO]]) -> None:
    """Passes the guest's output on until the machine stops."""
    deadline = time.monotonic() + job.timeout
    while True:
        stopped = emulator.process.poll() is not None
        for source, sink in streams:
            if data := source.read():
                sink.write(data)
                sink.flush()
                if job.timeout_is_idle:
                    deadline = time.monotonic() + job.timeout
        if stopped:
            return
        if time.monotonic() > deadline:
            raise emulator.failure(f"timed out after {job.timeout:g} s")
        time.sleep(0.03)


def run(machine: Machine, job: Job, stdout: BinaryIO, stderr: BinaryIO | None) -> int:
    """Returns the command's status. Without `stderr`, both of its streams go to `stdout`."""
    with tempfile.TemporaryDirectory(prefix="rio-vm-") as name:
        work = Path(name)
        out = (job.out or work / "out").resolve()
        out.mkdir(parents=True, exist_ok=True)
        shared = [Path(v) for k, v in environment("").items() if k == "RIO_SHARED"]
        write_setup(work / "setup", [TOP, job.directory, machine.kernel, *shared])
        write_command(work / "command", job, joined=stderr is None)
        preload = [BUILD / "bin", *(s / "examples" for s in shared), *job.preload]
        with (machine.start(work, out, job.console or work / "console") as emulator,
              (work / "stdout").open("w+b") as guest_stdout,
              (work / "stderr").open("w+b") as guest_stderr):
            layer.write(work / "layer.tar", machine, TOP / module_target(job.kernel), preload)
            emulator.resume()
            follow(emulator, job, [(guest_stdout, stdout), (guest_stderr, stderr or stdout)])
            if not (work / "status").exists():
                raise emulator.failure("the guest's kernel warned or crashed")
            return int((work / "status").read_text())
