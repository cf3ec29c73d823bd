#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The time to the safe state, at the far end of each bus. The bounds are those of
# Documentation/promises.rst, in milliseconds.
# shellcheck source=selftests/soak/plant.sh
. "$RIO_TOP/selftests/soak/plant.sh"

baud=57600 interscan=20 reply_timeout=60 silence=400 epr=90 rpi=30 connection_timeout=200
watchdog=100 riod_watchdog=300
# For the processor's work, at 500 million instructions a second.
slack=5

# usage: pair KIND NAME LINK KEY=VALUE...; on the scanner, and as sim-NAME at the far end.
pair() {
	section gateway "$1 $2" "link=$3" "${@:4}" "${near_keys[@]}"
	section field "$1 sim-$2" "link=sim-$3" "${@:4}" "${far_keys[@]}"
}

section gateway "link rio" bus=rio role=scanner device=/run/near baud=$baud mode=run \
	interscan=${interscan}ms timeout=${reply_timeout}ms
section field "link sim-rio" bus=rio role=adapter device=/run/far baud=$baud timeout=${silence}ms
section gateway "link dnet" bus=devicenet role=scanner device=near mode=run interscan=${interscan}ms
section field "link sim-dnet" bus=devicenet role=adapter device=far
section gateway "link eth" bus=enip role=scanner address=127.0.0.1 mode=run
section field "link sim-eth" bus=enip role=adapter allow=127.0.0.1

near_keys=() far_keys=()
pair rack rio-rack rio address=1/0 size=1/2
near_keys=("epr=${epr}ms")
pair rack dnet-rack dnet address=1 inputs=2 outputs=2
near_keys=("rpi=${rpi}ms" "timeout=${connection_timeout}ms")
pair rack eth-rack eth address=127.0.0.2 inputs=2 outputs=2

declare -A scan cable
# An exchange is two frames, each of 8 bytes and the image: half a rack has 8.
exchange=$(((2 * (8 + 8) * 10 * 1000 + baud - 1) / baud))
scan=([rio]=$((interscan + exchange + exchange / 2)) [dnet]=$interscan [eth]=$rpi)
for ((multiple = 4; multiple * rpi < connection_timeout; multiple *= 2)); do :; done
cable=([rio]=$silence [dnet]=$((4 * epr)) [eth]=$((multiple * rpi)))
declare -A noticed=([rio]=$((4 * scan[rio] + 3 * reply_timeout)) [dnet]=${cable[dnet]}
	[eth]=${cable[eth]})

near_keys=() far_keys=(backend=motor)
pair drive rio-drive rio address=2/0 size=1/2 profile=powerflex
far_keys=(backend=motor param.283=3 param.287=0xffff)
pair drive dnet-drive dnet address=2 profile=ultra100
near_keys=("rpi=${rpi}ms") far_keys=(backend=motor)
pair drive eth-drive eth address=127.0.0.3 profile=abb protocol=odva

start_wire hose --baud $baud /run/near /run/far
start_relay 1 0 0
start_riod field "$tmp/field.ini"
start_riod gateway --watchdog ${riod_watchdog}ms "$tmp/gateway.ini"

# usage: within LEAST MOST CAUSE NEAR FAR [PID]
within() {
	local title="$3: $5 takes $1 to $2 ms" least most

	run stopwatch "${@:3:3}" "${scan[$bus]}" "${@:6}"
	read -r least most <<<"$stdout"
	if [ "$status" = 0 ] && ((least >= $1 * 1000 && most <= ($2 + slack) * 1000)); then
		pass "$title"
	else
		fail "$title" "$stderr"
	fi
	diag "measured $least to $most us"
}

# Scanning one node at a time keeps the scan to its formula, and the test short.
scanned=({rio,dnet,eth}-{rack,drive})
scan_only() {
	local node

	for node in "${scanned[@]}"; do
		must rioctl rack inhibit "$node"
	done
	must rioctl rack resume "$1"
	scanned=("$1")
}

for bus in rio dnet eth; do
	scan_only "$bus-drive"
	within 0 "${scan[$bus]}" claimant-dead "$bus-drive" "sim-$bus-drive"
done

declare -A cut=([rio]=$(pid_of hose) [dnet]=$(pid_of relay))
for bus in rio dnet eth; do
	scan_only "$bus-rack"
	ends=("$bus-rack" "sim-$bus-rack")
	within 0 "${scan[$bus]}" claimant-dead "${ends[@]}"
	within $watchdog $((watchdog + scan[$bus])) watchdog "${ends[@]}"
	within 0 "${scan[$bus]}" idle "${ends[@]}"
	within 0 "${noticed[$bus]}" backend-dead "${ends[@]}"
	if [ $bus = eth ]; then
		within $((cable[eth] - scan[eth] - slack)) "${cable[eth]}" ethernet "${ends[@]}"
	else
		within $((cable[$bus] - scan[$bus] - slack)) "${cable[$bus]}" cable "${ends[@]}" \
			"${cut[$bus]}"
	fi
done

# A bridge's riod holds the claim on the real rack. The controller is on EtherNet/IP.
section controller "link plc" bus=enip role=scanner address=127.0.0.4 mode=run
section controller "rack old" link=plc address=127.0.0.5 inputs=2 outputs=2 rpi=${rpi}ms
start_riod controller "$tmp/controller.ini"
for bus in rio dnet; do
	scan_only "$bus-rack"
	rm -f "$tmp/bridge.ini"
	section bridge "link faces" bus=enip role=adapter allow=127.0.0.4
	section bridge "rack face" link=faces address=127.0.0.5 inputs=2 outputs=2 "backend=$bus-rack"
	start_riod bridge --watchdog ${riod_watchdog}ms "$tmp/bridge.ini"
	within 0 $((riod_watchdog + scan[$bus])) riod-hung old "sim-$bus-rack" "$(pid_of bridge)"
	within 0 "${scan[$bus]}" riod-dead old "sim-$bus-rack" "$(pid_of bridge)"
	reap bridge
done

# On EtherNet/IP riod is the scanner, so the device's own timeout is what remains.
bus=eth
stop controller
scan_only eth-rack
within 0 "${cable[eth]}" riod-hung eth-rack sim-eth-rack "$(pid_of gateway)"
within 0 "${cable[eth]}" riod-dead eth-rack sim-eth-rack "$(pid_of gateway)"
finish
