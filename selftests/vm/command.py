# SPDX-License-Identifier: GPL-2.0
"""The command line of selftests/vm/run."""

import argparse
import os
import signal
import sys
from pathlib import Path

import guest
import qemu

GUEST_FAILED = 125


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="selftests/vm/run", usage="%(prog)s [OPTION...] COMMAND [ARG...]", allow_abbrev=False,
        description="Build what is stale, boot a Debian kernel in QEMU, load rio.ko and run "
        "COMMAND there as root, in the current directory. The host's files are read-only and /run "
        "is writable.",
        epilog="The exit status is COMMAND's, or 125 after a kernel warning, an oops or a timeout, "
        "or if the guest could not be started.")
    parser.add_argument("-k", "--kernel", choices=guest.KERNELS, default="6.1",
                        help="default: %(default)s")
    parser.add_argument("--timeout", type=float, default=600, metavar="SECONDS",
                        help="default: %(default)s")
    parser.add_argument("--out", type=Path, metavar="DIR",
                        help="make DIR writable, as /run/out")
    parser.add_argument("--console", type=Path, metavar="FILE", help="keep the kernel's console")
    clock = parser.add_mutually_exclusive_group()
    clock.add_argument("--icount", action="store_true",
                       help="count time in instructions, so that the host's load does not show")
    clock.add_argument("--smp", action="store_true", help="give the guest two processors")
    parser.add_argument("command", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.command[:1] == ["--"]:
        del args.command[0]
    if not args.command:
        parser.error("a command is needed")
    return args


def main() -> int:
    args = parse_arguments()
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    # Two streams that end in one place must be joined in the guest to stay in order.
    joined = os.path.samestat(os.fstat(1), os.fstat(2))
    try:
        guest.make(["tools", guest.module_target(args.kernel)])
        machine = qemu.Machine(qemu.fetch(args.kernel), icount=args.icount, smp=args.smp)
        job = guest.Job(args.kernel, args.command, Path.cwd(), args.timeout, args.out, args.console)
        return guest.run(machine, job, sys.stdout.buffer, None if joined else sys.stderr.buffer)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return 128 + signal.SIGPIPE
    except (qemu.GuestError, OSError) as error:
        print(f"selftests/vm/run: {error}", file=sys.stderr)
        return GUEST_FAILED


if __name__ == "__main__":
    sys.exit(main())
