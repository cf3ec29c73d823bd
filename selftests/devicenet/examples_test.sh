#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The manual's client and server.
# shellcheck source=selftests/devicenet/network.sh
. "$RIO_TOP/selftests/devicenet/network.sh"

add_vcan vcan0
start_ready server devicenet-server vcan0 9
check "the client reads the server's name" prints "example server" devicenet-client vcan0 0 9
check "and reports an absent node" exits 1 "No route to host" devicenet-client vcan0 0 8
apply < <(link dnet scanner vcan0 && rack node dnet 9 connection=none)
must rioctl wait node
check "a scanner reaches the server's object" json_is .data "[1]" rioctl -j cip get node 0x64 1 1
check "and gets its refusal" json_is .error 22 rioctl -j cip get node 0x65 1 1

apply < <(link field adapter vcan0 && rack sim field 9 inputs=16 outputs=10)
eventually "a listener keeps its address from a node" shows sim .reason duplicate
must rioctl link del dnet
stop server
must rioctl rack inhibit sim
must rioctl rack resume sim
eventually "which gets it at its next start" shows sim .reason no-scanner

if [ -n "${RIO_SHARED:-}" ]; then
	must rioctl apply "$RIO_SHARED/examples/valves.ini" >/dev/null
	check "valves.ini runs" rioctl wait valves
else
	skip "valves.ini" "the reference files are absent"
fi

must rioctl link del field
rioctl link del dnet 2>/dev/null
must wait_until rmmod rio
must modprobe rio devicenet_family=12
check "the socket family can have another number" \
	exits 1 "Address family not supported" devicenet-client vcan0 0 9
check "which the tools look up" exits 2 "node 9 does not answer" rioctl link commission vcan0 9 9
finish
