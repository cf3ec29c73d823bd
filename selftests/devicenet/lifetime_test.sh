#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The interface goes down, bus-off, away and into other namespaces, under a running scan.
# shellcheck source=selftests/devicenet/network.sh
. "$RIO_TOP/selftests/devicenet/network.sh"

network() {
	link dnet scanner vcan0 mode=run
	rack node dnet 9
	link field adapter vcan0
	rack sim field 9 inputs=20 outputs=20
}

returns() {
	check "$1" rioctl wait node sim --timeout 20s
}

check "a link needs its interface" exits 2 "no network interface 'vcan0'" \
	rioctl link add dnet bus devicenet role scanner device vcan0
check "which must be CAN" exits 2 "not a CAN interface" \
	rioctl link add dnet bus devicenet role scanner device lo

add_vcan vcan0
apply < <(network)
must rioctl wait node
must rioctl rack write node 0 1
must wait_until reads sim '.outputs[0]' 1

must ip link set vcan0 down
check "down: the link is offline" link_shows dnet .reason link-down
check "so is its node" shows node .code 92
check "and a presented node drops its outputs" reads sim '.outputs[0]' 0
must ip link set vcan0 up
returns "up: it reconnects"

must cansend vcan0 20000040#0000000000000000
check "bus-off is code 91" link_shows dnet .code 91
check "and all is silent" canpeer vcan0 !44D
must cansend vcan0 20000100#0000000000000000
check "a restart repeats the duplicate check" link_shows dnet .state connecting
returns "and reconnects"
check "the bus-off was counted" link_shows dnet .counters.bus_offs 1
check "by the device too" json_is .data "[1]" rioctl -j cip get node 3 1 4
must cansend vcan0 20000204#0008000000006005
check "the controller's error counters are kept" link_shows dnet .counters.can_tx_errors 96
must cansend vcan0 20000004#0001000000000000
check "an overrun is counted" link_shows dnet .counters.can_overruns 1
check "but not as damage" link_shows dnet .counters.error_frames 3
check "and leaves the error counters alone" link_shows dnet .counters.can_tx_errors 96

must rioctl cip set node 3 1 3 0
must cansend vcan0 20000040#0000000000000000
eventually "the scanner returns from a bus-off unaided" link_shows dnet .state online
check "a node that was told to stay off does" shows sim .state faulted

must ip link del vcan0
check "gone: the link is detached" link_shows dnet .state detached
add_vcan vcan0
returns "back: it reconnects"

must ip link set vcan0 down
must ip link set vcan0 name plant0
must ip link set plant0 up
returns "it follows a renamed interface"
must ip link del plant0
must ip link add other0 type vcan
check "another name is not taken" link_shows dnet .state detached
must ip link set other0 name vcan0
must ip link set vcan0 up
returns "until it is renamed to ours"

start_ready space unshare -n sh -c 'echo ready; exec sleep 1000'
inside() {
	nsenter -n -t "$(pid_of space)" "$@"
}
must ip link set vcan0 netns "$(pid_of space)"
must inside ip link set vcan0 up
check "it does not follow into another namespace" link_shows dnet .state detached
must inside rioctl link add inner bus devicenet role scanner device vcan0
eventually "where a link of that namespace works" link_shows inner .state online
stop space KILL
eventually "and does not keep the namespace alive" link_shows inner .state detached
add_vcan vcan0
returns "the first namespace's link resumes"
check "and the other's does not" link_shows inner .state detached

must rioctl link add second bus devicenet role scanner device vcan0
eventually "a second scanner at one address faults" link_shows second .reason duplicate
check "and the first goes on" shows node .state online

# With echo=1 a frame comes back only after it has passed the queue, as on a real bus.
must rioctl link del second
must ip link del vcan0
must rmmod vcan
must modprobe vcan echo=1
add_vcan vcan0
must tc qdisc add dev vcan0 root netem delay 2ms limit 10
returns "a slow queue of ten frames carries the scan"
check "and never overflows" exits 0 "dropped 0," tc -s qdisc show dev vcan0
must tc qdisc change dev vcan0 root netem delay 200s limit 10
eventually "frames that nobody takes are code 79" link_shows dnet .code 79
must tc qdisc del dev vcan0 root
returns "until the bus is back"
must tc qdisc add dev vcan0 root netem loss 2%
eventually "lost frames are sent again" json_between .counters.retries 20 1e9 rioctl -j rack show node
check "and stop nothing" link_shows dnet .state online

# A controller that is bus-off has no carrier, and neither has a vxcan whose other end is down.
must ip link del vcan0
must ip link add vcan0 up type vxcan peer name far0
must ip link set far0 up
must rioctl wait dnet
start_ready watch sh -c 'echo ready; exec ip monitor link dev vcan0'
must cansend far0 20000040#0000000000000000
must ip link set far0 down
eventually "a controller that stays bus-off is reopened" \
	grep -q "vcan0.*<NOARP[^>]*> .*state DOWN" "$tmp/watch.log"
must ip link set far0 up
returns "and the scan resumes with its carrier"

must ip link del vcan0
must rmmod vcan
must modprobe vcan
finish
