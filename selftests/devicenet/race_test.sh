#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rio-test: smp
# Two processors: fragments stay in order, and links and sockets close under traffic.
# shellcheck source=selftests/devicenet/network.sh
. "$RIO_TOP/selftests/devicenet/network.sh"

field() {
	link field adapter vcan0
	rack sim field 9 inputs=255 outputs=255 quick-connect=yes
}

repeat() {
	while :; do
		"$@"
	done
}

add_vcan vcan0
apply < <(field && link dnet scanner vcan0 mode=run interscan=1ms && rack node dnet 9 epr=5s)
must rioctl wait node --timeout 60s
start reader repeat rioctl cip get node 4 101 3
start client repeat devicenet-client vcan0 0 9
# This is bound by the processor, and the debug kernel is slow.
WAIT_TIMEOUT=200 must wait_until json_between .counters.exchanges 300 1e18 rioctl -j rack show node
check "inputs arrive in order" shows node .counters.bad_data 0
check "outputs arrive in order" shows sim .counters.bad_data 0

for _ in 1 2 3; do
	must rioctl link del field
	apply < <(field)
	must ip link del vcan0
	add_vcan vcan0
done
check "the scan outlives its peers and interfaces" rioctl wait node --timeout 60s
check "and closes under traffic" rioctl link del dnet field
finish
