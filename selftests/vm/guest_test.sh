#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What a guest promises to the tests that run in it.
# rio-test: can
. "$RIO_TOP/selftests/lib/tap.sh"

check "rio.ko is loaded" test -d /sys/module/rio
check "it unloads" modprobe -r rio
check "it loads again" modprobe rio
check "the host's files are read-only" exits 1 "Read-only" touch "$RIO_TOP/written"
check "standard input is empty" prints "" cat
check "/run is writable" touch /run/written
check "there is no network" prints $'can0\ncan1\nlo' ls /sys/class/net
check "vcan loads on demand" ip link add vcan0 type vcan
check "namespaces can be made" unshare --user --net --mount true
check "a warning stops the kernel" prints 1 cat /proc/sys/kernel/panic_on_warn
if [ -e /proc/lockdep ]; then
	check "lockdep is at work" grep -q "debug_locks: *1" /proc/lockdep_stats
	check "the module is built for KASAN" grep -q __asan_report_load "$RIO_KO"
	check "and for UBSAN" grep -q __ubsan_handle "$RIO_KO"
else
	check "the slab allocator is checked" prints 1 cat /sys/kernel/slab/kmalloc-64/red_zone
fi

must ip link set can0 up type can bitrate 125000
must ip link set can1 up type can bitrate 125000
start dump candump -L -n 1 can1
must wait_until grep -q can1 /proc/net/can/rcvlist_all
must cansend can0 123#C0FFEE
eventually "the two CAN cards share a bus" grep -q "can1 123#C0FFEE" "$tmp/dump.log"

cp "$tmp/dump.log" "$RIO_OUT/frames.log"
finish
