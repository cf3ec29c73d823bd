# SPDX-License-Identifier: GPL-2.0
"""Build and run the tests, on the host and in guests, and count their results."""

import argparse
import contextlib
import io
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "vm"))

import catalog  # noqa: E402
import guest  # noqa: E402
import qemu  # noqa: E402
import tap  # noqa: E402
from catalog import Test  # noqa: E402

RESULTS = guest.BUILD / "results"
# A guest that counts instructions may need this many of the host's seconds for one of its own.
ICOUNT_SLOWDOWN = 5
GUEST_OVERHEAD = 120
DEBUG_SLOWDOWN = 4
WORKERS = max(2, os.cpu_count() or 1)


class Report:
    """Prints each program's result as it arrives, from any thread."""

    def __init__(self, verbose: bool) -> None:
        self.verbose = verbose
        self.lock = threading.Lock()  # covers the rest, and standard output
        self.passed = self.skipped = 0
        self.failures: list[str] = []

    def add(self, name: str, output: str, problem: str | None, seconds: float) -> None:
        result = tap.parse(output, problem)
        verdict = "FAIL" if result.failures else "ok" if result.passed else "skip"
        with self.lock:
            self.passed += result.passed
            self.skipped += result.skipped
            self.failures += [f"{name}: {failure}" for failure in result.failures]
            print(f"{verdict:4}  {name}  ({result.passed} of {result.total}, {seconds:.0f} s)")
            if result.failures or self.verbose:
                for line in output.splitlines():
                    print(f"      | {line}")
            sys.stdout.flush()

    def finish(self) -> int:
        for failure in self.failures:
            print(f"FAILED {failure}")
        skipped = f", {self.skipped} skipped" if self.skipped else ""
        print(f"{self.passed} passed, {len(self.failures)} failed{skipped}")
        return 1 if self.failures or not self.passed + self.skipped else 0


def describe_status(status: str) -> str | None:
    known = {"0": None, "124": "timed out", "pinned": "rio.ko could not be unloaded afterwards"}
    return known.get(status, f"exit status {status}")


def fresh_folder(path: Path) -> Path:
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir(parents=True)
    return path


def run_on_host(test: Test, program: Path, log: Path, name: str, report: Report) -> None:
    started = time.monotonic()
    path = f"{catalog.PROGS / test.area}:{catalog.PROGS / 'lib'}:{os.environ['PATH']}"
    with tempfile.TemporaryDirectory(prefix="rio-test-") as scratch, log.open("wb") as file:
        variables = os.environ | guest.environment(path) | {
            "RIO_OUT": str(log.parent), "TMPDIR": scratch, "CMOCKA_MESSAGE_OUTPUT": "TAP",
            "UBSAN_OPTIONS": "print_stacktrace=1", "MAKEFLAGS": ""}
        process = subprocess.Popen(
            ["timeout", "-k", "5", str(test.timeout), program], cwd=guest.TOP, env=variables,
            stdin=subprocess.DEVNULL, stdout=file, stderr=file, start_new_session=True)
        status = process.wait()
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    report.add(name, log.read_text(errors="replace"), describe_status(str(status)),
               time.monotonic() - started)


def run_host_tests(tests: list[Test], report: Report) -> None:
    for test in tests:
        log = fresh_folder(RESULTS / test.name) / "log"
        run_on_host(test, test.program, log, test.name, report)


class Progress(io.BytesIO):
    """Takes the output of vm/suite, and reports each test as it ends."""

    def __init__(self, kernel: str, tests: list[Test], report: Report) -> None:
        super().__init__()
        self.kernel, self.waiting, self.report = kernel, list(tests), report
        self.started = time.monotonic()
        self.finished: list[Test] = []

    def flush(self) -> None:
        while self.waiting and f"end {self.waiting[0].name}\n".encode() in self.getvalue():
            status = (RESULTS / self.kernel / self.waiting[0].name / "status").read_text().strip()
            self.finished.append(self.waiting[0])
            self.end_test(describe_status(status))

    def end_test(self, problem: str | None, details: str = "") -> None:
        test = self.waiting.pop(0)
        log = RESULTS / self.kernel / test.name / "log"
        with log.open("a") as file:
            file.writelines(f"# {line}\n" for line in details.splitlines())
        self.report.add(f"{test.name} on {self.kernel}", log.read_text(errors="replace"), problem,
                        time.monotonic() - self.started)
        self.started = time.monotonic()


def run_in_guest(kernel: str, machine: qemu.Machine, tests: list[Test],
                 report: Report) -> list[Test]:
    """Runs tests until they are done or the guest dies, and returns those that remain."""
    command = [str(guest.HERE / "suite")]
    slowdown = DEBUG_SLOWDOWN if machine.debug else 1
    for test in tests:
        fresh_folder(RESULTS / kernel / test.name)
        command += [test.name, str(test.program), str(slowdown * test.timeout),
                    " ".join(test.modules)]
    limit = max(test.timeout for test in tests) * (ICOUNT_SLOWDOWN if machine.icount else 1)
    job = guest.Job(kernel, command, guest.TOP, slowdown * (limit + GUEST_OVERHEAD),
                    out=RESULTS / kernel, timeout_is_idle=True, preload=catalog.files_used(tests))
    progress = Progress(kernel, tests, report)
    try:
        if guest.run(machine, job, progress, None) and not progress.finished:
            raise qemu.GuestError("the guest could not run tests\n" + progress.getvalue().decode())
    except qemu.GuestError as error:
        if progress.waiting:
            progress.end_test(str(error).splitlines()[0], str(error))
        else:
            report.add(f"shutdown on {kernel}", str(error), str(error).splitlines()[0], 0)
    for test in progress.finished:
        if test.post.exists():
            run_on_host(test, test.post, RESULTS / kernel / test.name / "post.log",
                        f"{test.area}/{test.post.stem} on {kernel}", report)
    return progress.waiting


def run_batch(kernel: str, machine: qemu.Machine, batch: list[Test], report: Report) -> None:
    while batch:
        batch = run_in_guest(kernel, machine, batch, report)


def run_debug_batches(batches: dict[qemu.Machine, list[Test]], report: Report) -> None:
    """The debug kernel is slow, so several guests share its tests. Each ends with a leak check."""
    leaks = guest.HERE / "leaks"
    shares = []
    for machine, batch in batches.items():
        count = min(WORKERS if machine.icount else 1, len(batch))
        shares += [(machine, batch[first::count]) for first in range(count)]
    with ThreadPoolExecutor(WORKERS) as pool:
        work = [pool.submit(run_batch, "debug", machine,
                            [*share, Test(f"guest{number}", leaks, leaks)], report)
                for number, (machine, share) in enumerate(shares, 1)]
    for each in work:
        each.result()


def run_guest_tests(kernel: str, tests: list[Test], report: Report) -> None:
    batches: dict[qemu.Machine, list[Test]] = {}
    folder = qemu.fetch(kernel)
    for test in tests:
        batches.setdefault(qemu.Machine(folder, test.icount, test.smp), []).append(test)
    if kernel == "debug":
        run_debug_batches(batches, report)
        return
    for machine, batch in batches.items():
        run_batch(kernel, machine, batch, report)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernel", action="append", choices=guest.KERNELS)
    parser.add_argument("--verbose", action="store_true", help="show passing tests' output too")
    parser.add_argument("names", nargs="*", metavar="AREA[/NAME]")
    args = parser.parse_args()
    # Guests die with us, so there is nothing to wait for.
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    tests = catalog.select(args.names)
    in_guest = [test for test in tests if test.area != "host"]
    kernels = (args.kernel or ["6.1", "6.12"]) if in_guest else []
    guest.make([*catalog.targets(tests), *map(guest.module_target, kernels)])

    report = Report(args.verbose)
    with ThreadPoolExecutor(WORKERS) as pool:
        work = [pool.submit(run_host_tests, [t for t in tests if t.area == "host"], report),
                *(pool.submit(run_guest_tests, kernel,
                              [t for t in in_guest if kernel == kernels[0] or not t.once], report)
                  for kernel in kernels)]
    for each in work:
        each.result()
    return report.finish()


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (catalog.CatalogError, qemu.GuestError) as error:
        sys.exit(f"selftests/runner: {error}")
