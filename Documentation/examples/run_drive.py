# SPDX-License-Identifier: GPL-2.0
"""Run any drive with the standard library alone: python3 run_drive.py NAME SPEED SECONDS

SPEED is in the drive's own unit. The link must be in run. If this program dies or hangs, the kernel
stops the drive. The layouts and numbers are those of <rio/device.h> and <rio/drive.h>.
"""

import fcntl
import os
import struct
import sys
import time
from typing import NamedTuple

CLAIM_REQUEST = struct.Struct("=32sIIi20x")
DRIVE_COMMAND = struct.Struct("=IIqI28x")
DRIVE_STATUS = struct.Struct("=QIIIIqqqI44x")

# An ioctl's direction, as on x86, Arm, RISC-V and s390.
WRITE, READ = 1, 2
STOP, START, SPEED = 1, 2, 4
ONLINE = 2
RUNNING, FAULTED, BUSY = 1 << 1, 1 << 2, 1 << 10
UNITS = {1: "Hz", 2: "rpm"}
SPEED_SCALE = 1000


class Status(NamedTuple):
    timestamp_ns: int
    state: int
    mode: int
    flags: int
    unit: int
    speed: int
    reference: int
    max_speed: int
    status_word: int


def ioctl(fd: int, direction: int, number: int, data: bytes = b"") -> bytearray:
    buffer = bytearray(data)
    fcntl.ioctl(fd, direction << 30 | len(data) << 16 | 0xBB << 8 | number, buffer)
    return buffer


def claim(name: str, watchdog_ms: int) -> int:
    node = os.open(f"/dev/rio/{name}", os.O_RDWR)
    try:
        reply = ioctl(node, READ | WRITE, 0x07, CLAIM_REQUEST.pack(b"python", watchdog_ms, 0, 0))
    finally:
        os.close(node)
    return int(CLAIM_REQUEST.unpack(reply)[3])


def command(drive: int, action: int, value: int = 0, unit: int = 0) -> None:
    ioctl(drive, WRITE, 0x30, DRIVE_COMMAND.pack(action, 0, value, unit))


def cycle(drive: int) -> Status:
    """One cycle of a control loop: RIO_KICK, and RIO_DRIVE_GET_STATUS."""
    time.sleep(0.1)
    ioctl(drive, 0, 0x08)
    status = Status(*DRIVE_STATUS.unpack(ioctl(drive, READ, 0x31, bytes(DRIVE_STATUS.size))))
    if status.state != ONLINE or status.flags & FAULTED:
        sys.exit("the drive is lost or faulted")
    return status


def run(name: str, speed: float, seconds: float) -> None:
    drive = claim(name, watchdog_ms=3000)
    while (status := cycle(drive)).flags & BUSY:
        pass
    command(drive, SPEED, round(speed * SPEED_SCALE), status.unit)
    command(drive, START)
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        if not (status := cycle(drive)).flags & RUNNING:
            sys.exit("the drive was stopped")
    print(f"running at {status.speed / SPEED_SCALE:.1f} {UNITS[status.unit]}")
    command(drive, STOP)
    while cycle(drive).flags & RUNNING:
        pass
    print("stopped")


if __name__ == "__main__":
    try:
        _, node_name, speed_text, seconds_text = sys.argv
        run(node_name, float(speed_text), float(seconds_text))
    except ValueError:
        sys.exit("usage: run_drive.py NAME SPEED SECONDS")
    except OSError as error:
        sys.exit(f"{node_name}: {error.strerror}")
