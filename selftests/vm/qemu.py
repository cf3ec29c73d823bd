# SPDX-License-Identifier: GPL-2.0
"""The emulated machine.

Booting takes many seconds, so each kind of machine boots once. It is saved in the cache as it
waits in `init` for a job, and every run resumes from there.
"""

import contextlib
import fcntl
import hashlib
import json
import os
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator

QEMU = "qemu-system-x86_64"
INIT = Path(__file__).with_name("init")
EARLY_MODULES = ["virtio_pci", "9pnet_virtio", "9p", "overlay"]
START_TIMEOUT = 600
WAITING = "waiting for a job"
# The taints are a bad page, an oops, a warning and a soft lockup. Slab corruption only taints.
# Programs start three times sooner at fixed addresses, where QEMU can reuse their translation.
KERNEL_ARGUMENTS = (
    "console=ttyS0 quiet reboot=t panic=-1 oops=panic panic_on_warn=1 panic_on_taint=0x42a0 "
    "{allocator} mitigations=off cryptomgr.notests no_timer_check tsc=reliable nowatchdog "
    "rcupdate.rcu_cpu_stall_suppress=1 init_on_alloc=0 norandmaps")


class GuestError(Exception):
    """The guest could not be started, or did not finish its command."""


def find_program(name: str) -> str:
    """Also looks where Debian leaves out of an ordinary user's PATH."""
    path = shutil.which(name, path=os.environ.get("PATH", os.defpath) + ":/usr/sbin:/sbin")
    if not path:
        raise GuestError(f"{name} is not installed")
    return path


def fetch(name: str) -> Path:
    result = subprocess.run([INIT.with_name("fetch"), name], stdout=subprocess.PIPE, text=True)
    if result.returncode:
        raise GuestError(f"{name} could not be fetched")
    return Path(result.stdout.rstrip("\n"))


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


class Emulator:
    """A running QEMU, with its monitor and its console."""

    def __init__(self, arguments: list[str], console: Path) -> None:
        self.console = console
        monitor, remote = socket.socketpair()
        cable = socket.socketpair()
        ends = dict(zip(("monitor", "uart1", "uart2"), (remote, *cable)))
        for name, end in ends.items():
            arguments = arguments + ["-chardev", f"socket,id={name},fd={end.fileno()}"]
        with console.open("wb") as log:
            # setpriv ends QEMU with us even if we are killed outright.
            self.process = subprocess.Popen(
                ["setpriv", "--pdeathsig", "KILL", find_program(QEMU), *arguments],
                stdin=subprocess.PIPE, stdout=log, stderr=log, bufsize=0,
                pass_fds=[end.fileno() for end in ends.values()])
        for end in ends.values():
            end.close()
        monitor.settimeout(START_TIMEOUT)
        self.monitor = monitor.makefile("rw")
        monitor.close()

    def __enter__(self) -> "Emulator":
        return self

    def __exit__(self, *_: object) -> None:
        with self.process, contextlib.suppress(OSError):
            self.process.kill()
            self.monitor.close()

    def failure(self, what: str) -> GuestError:
        lines = self.console.read_text(errors="replace").splitlines()
        shown = (line for line in lines[-150:] if line)
        return GuestError("\n".join([what, *shown]))

    def ask(self, command: str, **arguments: object) -> Any:
        with contextlib.suppress(OSError):
            print(json.dumps({"execute": command, "arguments": arguments}), file=self.monitor,
                  flush=True)
            for reply in map(json.loads, self.monitor):
                if "error" in reply:
                    raise self.failure(f"QEMU refused {command}: {reply['error']['desc']}")
                if "return" in reply:
                    return reply["return"]
        raise self.failure("QEMU stopped")

    def wait_until(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + START_TIMEOUT
        while not condition():
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise self.failure("the guest did not start")
            time.sleep(0.02)

    def save(self, path: Path) -> None:
        self.wait_until(lambda: WAITING.encode() in self.console.read_bytes())
        self.ask("qmp_capabilities")
        self.ask("stop")
        self.ask("migrate-set-parameters", **{"max-bandwidth": 1 << 40})
        self.ask("migrate", uri=f"exec:cat >{shlex.quote(str(path))}")
        self.wait_until(lambda: self.ask("query-migrate").get("status") == "completed")

    def resume(self) -> None:
        assert self.process.stdin
        self.ask("qmp_capabilities")
        self.wait_until(lambda: self.ask("query-status")["status"] != "inmigrate")
        self.ask("cont")
        self.process.stdin.write(b"\n")


@dataclass(frozen=True)
class Machine:
    """A kind of machine. `kernel` is a folder that `fetch` made."""

    kernel: Path
    icount: bool = False
    smp: bool = False

    @property
    def release(self) -> str:
        return (self.kernel / "release").read_text().strip()

    @property
    def debug(self) -> bool:
        return self.kernel.name.startswith("linux-debug")

    def modules(self, names: list[str]) -> list[Path]:
        """The files of these modules and of those they need, in loading order."""
        lines = subprocess.check_output(
            [find_program("modprobe"), "-C", os.devnull, "-d", str(self.kernel), "-S", self.release,
             "-aD", *names], text=True).splitlines()
        files = (line[len("insmod "):].strip() for line in lines if line.startswith("insmod "))
        return [Path(file) for file in dict.fromkeys(files)]

    def start(self, job: Path, out: Path, console: Path) -> Emulator:
        """Loads the saved machine; resume() then sets it to work on the folder `job`."""
        incoming = f"exec:cat {shlex.quote(str(self._snapshot()))}"
        return Emulator([*self._arguments(job, out), "-incoming", incoming], console)

    def _arguments(self, job: Path, out: Path) -> list[str]:
        def share(tag: str, path: Path, options: str = "") -> list[str]:
            escaped = str(path).replace(",", ",,")
            return ["-fsdev", f"local,id={tag},path={escaped},security_model=none{options}",
                    "-device", f"virtio-9p-pci,fsdev={tag},mount_tag={tag}"]

        # The checkers take more instructions for the same work, so each counts for less time.
        clock = f"-icount shift={0 if self.debug else 1},sleep=off -rtc clock=vm"
        allocator = "kmemleak=on" if self.debug else "slub_debug=FZP"
        return [
            *"-accel tcg -M pc -cpu qemu64,+rdrand -m 1G -nodefaults -no-user-config".split(),
            *"-nic none -display none -no-reboot -mon monitor,mode=control -serial stdio".split(),
            *"-device isa-serial,index=1,chardev=uart1".split(),
            *"-device isa-serial,index=2,irq=5,chardev=uart2".split(),
            *"-object can-bus,id=can".split(), *2 * ["-device", "kvaser_pci,canbus=can"],
            *(clock.split() if self.icount else []),
            "-smp", "2" if self.smp else "1",
            *share("host", Path("/"), ",readonly=on,multidevs=remap"),
            *share("job", job), *share("out", out),
            "-kernel", str(self.kernel / "vmlinux"), "-append",
            KERNEL_ARGUMENTS.format(allocator=allocator)]

    def _snapshot(self) -> Path:
        version = os.path.getmtime(find_program(QEMU))
        recipe = self._arguments(Path(), Path()), INIT.read_text(), EARLY_MODULES, version
        path = self.kernel / "snapshots" / hashlib.sha256(repr(recipe).encode()).hexdigest()[:16]
        if not path.exists():
            with locked(path.with_suffix(".lock")):
                if not path.exists():
                    self._boot_and_save(path)
        return path

    def _boot_and_save(self, path: Path) -> None:
        print(f"Booting Linux {self.release} for the first time", file=sys.stderr)
        with tempfile.TemporaryDirectory(dir=path.parent) as name:
            work = Path(name)
            arguments = [*self._arguments(work, work), "-initrd", str(self._initrd(work))]
            with Emulator(arguments, work / "console") as emulator:
                emulator.save(work / "snapshot")
                emulator.ask("quit")
                emulator.process.wait()
            (work / "snapshot").rename(path)

    def _initrd(self, work: Path) -> Path:
        root = work / "root"
        (root / "bin").mkdir(parents=True)
        shutil.copy(fetch("busybox") / "bin/busybox", root / "bin")
        shutil.copy(INIT, root)
        for order, module in enumerate(self.modules(EARLY_MODULES)):
            shutil.copy(module, root / f"{order:02}-{module.name}")
        subprocess.run("find . | cpio -o -H newc -R 0:0 --quiet >../initrd", shell=True, cwd=root,
                       check=True)
        return work / "initrd"
