#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rio-test: can
# A full network through two real drivers, each with a queue of ten frames.
# shellcheck source=selftests/devicenet/network.sh
. "$RIO_TOP/selftests/devicenet/network.sh"

scanned() {
	json_between .counters.scans "$1" 1e18 rioctl -j link show dnet
}

must ip link set can1 up type can bitrate 500000
start talker cangen can1 -g 100 -I 7F0 -L 0
check "discovery finds a rate by listening" json_is .baud 125000 rioctl -j link discover can0
check "and leaves the interface up" exits 0 "state ERROR-ACTIVE" ip -d link show can0
stop talker
must ip link set can0 down
check "or says that it hears nothing" exits 2 "nothing is heard" rioctl link discover can0
must ip link set can0 up type can bitrate 500000
check "a link at another rate is refused" exits 2 "can0 is set to 500000" \
	rioctl link add dnet bus devicenet role scanner device can0 baud 125k

# The emulated bus takes no time, so one card's interrupt thread would flood the other card.
# A frame is 16 bytes to the queue, and 222 us on the wire.
if [[ $(uname -v) = *PREEMPT_RT* ]]; then
	for card in can0 can1; do
		must tc qdisc add dev $card root tbf rate 576kbit burst 17 limit 160
	done
fi

apply < <(
	link dnet scanner can0 mode=run interscan=50ms baud=500k
	link field adapter can1
	for mac in {1..63}; do
		size=$((mac == 63 ? 255 : 8))
		rack "node$mac" dnet "$mac"
		rack "sim$mac" field "$mac" inputs=$size outputs=$size ucmm=$((mac % 2))
	done
)
check "63 nodes come online" rioctl wait node{1..63} --timeout 60s
start monitor rioctl monitor
must rioctl rack write node63 254 0x63
must rioctl rack write sim62 7 0x62
eventually "outputs cross" reads sim63 '.outputs[254]' 99
eventually "inputs cross" reads node62 '.inputs[7]' 98
check "messages get through" json_is .data "[3,114,105,111]" rioctl -j cip get node40 1 1 7

must wait_until scanned $(($(rioctl -j link show dnet | json .counters.scans) + 20))
rioctl -j rack list >"$tmp/nodes"
is "all are online" "$(grep -o '"state": *"online"' "$tmp/nodes" | wc -l)" 126
stop monitor
is "no node was lost meanwhile" "$(<"$tmp/monitor.log")" ""
check "no long input went astray" shows node63 .counters.bad_data 0
check "nor a long output" shows sim63 .counters.bad_data 0
for name in dnet field; do
	check "$name's controller never overran" link_shows $name .counters.can_overruns 0
done
for card in can0 can1; do
	check "$card's queue never overflowed" exits 0 "dropped 0," tc -s qdisc show dev $card
done
finish
