#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What a guest promises to the tests that run in it.
. "$RIO_TOP/selftests/lib/tap.sh"

# Prints how many milliseconds a command takes by the guest's clock.
milliseconds() {
	local before=${EPOCHREALTIME/./}

	"$@" >/dev/null
	echo $(((${EPOCHREALTIME/./} - before) / 1000))
}

check "rio.ko is loaded" test -d /sys/module/rio
check "it unloads" modprobe -r rio
check "it loads again" modprobe rio
check "the host's files are read-only" exits 1 "Read-only" touch "$RIO_TOP/written"
check "/run is writable" touch /run/written
check "there is no network but loopback" prints lo ls /sys/class/net
check "vcan loads on demand" ip link add can0 type vcan
check "namespaces can be made" unshare --user --net --mount true
check "a warning stops the kernel" prints 1 cat /proc/sys/kernel/panic_on_warn
check "the slab allocator is checked" prints 1 cat /sys/kernel/slab/kmalloc-64/red_zone
for command in "sleep 0" "json" "ip link" "grep x /dev/null" "riowire --help" "jq -n 1"; do
	read -ra words <<<"$command"
	diag "$command: $(milliseconds "${words[@]}" </dev/null 2>&1) ms"
done
finish
