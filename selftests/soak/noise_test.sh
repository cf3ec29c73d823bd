#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Full networks on bad cables. `make soak` runs this for an hour.
#
# Each node NAME on a scanner has its far end in sim-NAME, and the witness is at both.
# shellcheck source=selftests/soak/plant.sh
. "$RIO_TOP/selftests/soak/plant.sh"

seconds=${SOAK_SECONDS:-0} seed=${SOAK_SEED:-1} scan=${SOAK_SCAN_MS:-1500}
growth_limit_kb=256

plan() {
	echo "$*" >>"$tmp/plan"
}

# usage: both_ways NODE FAR_END OFFSET SIZE
both_ways() {
	plan flow "$1" "$2" "$3" "$4"
	plan flow "$2" "$1" "$3" "$4"
}

# usage: bad_wire NAME RATE END...
bad_wire() {
	start_wire "$1" --seed "$seed" --corrupt "$2" --drop "$2" --repeat 1% "${@:3}"
	plan wire "$(pid_of "$1")"
}

remote_io() {
	local sizes=(1/4 1/2 3/4 full "1 1/2") bytes=(4 8 12 16 24) i kind keys

	bad_wire hose 0.02% /run/hose/{near,far}
	section gateway "link rio" bus=rio role=scanner device=/run/hose/near mode=run \
		"interscan=${scan}ms"
	section field "link sim-rio" bus=rio role=adapter device=/run/hose/far \
		"timeout=$((5 * scan))ms"
	for i in {1..31}; do
		kind=$((i % ${#sizes[@]}))
		printf -v keys 'address=%o/0\nsize=%s' $((2 * i)) "${sizes[kind]}"
		if [ $kind = 0 ]; then
			both_ways "r$i" "sim-r$i" 0 "${bytes[kind]}"
		else
			keys+=$'\nblocks=0/0'
			both_ways "r$i" "sim-r$i" 2 $((bytes[kind] - 2))
			plan calls "r$i" "sim-r$i" block 0
		fi
		section gateway "rack r$i" link=rio "$keys"
		section field "rack sim-r$i" link=sim-rio "$keys"
	done
}

devicenet() {
	local connections=(poll poll cos poll cyclic) bytes=(4 8 12 20) ucmm=(no yes yes) i sizes

	start_relay "$seed" 2000 2000
	plan wire "$(pid_of relay)"
	section gateway "link dnet" bus=devicenet role=scanner device=near mode=run \
		"interscan=${scan}ms"
	section field "link sim-dnet" bus=devicenet role=adapter device=far
	for i in {1..62}; do
		sizes=({in,out}puts="${bytes[i % 4]}")
		section gateway "rack d$i" link=dnet "address=$i" "${sizes[@]}" \
			"connection=${connections[i % 5]}" "heartbeat=${scan}ms" "epr=${scan}ms"
		section field "rack sim-d$i" link=sim-dnet "address=$i" "${sizes[@]}" \
			"ucmm=${ucmm[i % 3]}"
		both_ways "d$i" "sim-d$i" 0 "${bytes[i % 4]}"
		plan calls "d$i" "sim-d$i" cip 0
	done
}

# The 32nd Remote I/O device is a face in front of the 63rd DeviceNet node.
bridge() {
	section gateway "rack r0" link=rio address=0/0 size=full
	section field "rack face" link=sim-rio address=0/0 size=full backend=d63
	section gateway "rack d63" link=dnet address=63 inputs=16 outputs=16 "epr=${scan}ms"
	section field "rack sim-d63" link=sim-dnet address=63 inputs=16 outputs=16
	plan bridged r0 sim-d63 16
	plan flow sim-d63 r0 0 16
}

# A command list reads and writes two stations of a half-duplex line, and messages go to a third.
# Others go both ways on a full-duplex line.
df1() {
	local half=(bus=df1 duplex=half ack-timeout=100ms) station base

	bad_wire radio 0.1% /run/radio/{0..3}
	section gateway "database table"
	section gateway "link radio" "${half[@]}" role=master device=/run/radio/0 mode=run \
		database=table commands=list.csv "interscan=$((scan / 4))ms" error-delay=0
	for station in 1 2; do
		base=$((50 * station))
		section field "database plc$station"
		section field "link port$station" "${half[@]}" role=slave "address=$station" \
			"device=/run/radio/$station" "database=plc$station"
		echo "1,$base,${scan}ms,20,0,$station,502,N,7,$base,0"
		echo "1,$((base + 25)),${scan}ms,20,0,$station,510,N,7,$((base + 25)),0"
		plan flow "plc$station" table $((2 * base)) 40
		plan flow table "plc$station" $((2 * base + 50)) 40
	done >"$tmp/list.csv"
	section field "link port3" "${half[@]}" role=slave address=3 device=/run/radio/3
	plan calls radio port3 pccc 3

	bad_wire cord 1% /run/cord/{near,far}
	section gateway "link cord" bus=df1 role=master device=/run/cord/near ack-timeout=100ms
	section field "link sim-cord" bus=df1 role=slave device=/run/cord/far ack-timeout=100ms
	plan calls cord sim-cord pccc 1
}

ethernet_ip() {
	local i messages=(unconnected connected)

	must tc qdisc add dev lo root netem loss 2% duplicate 2%
	section gateway "link eth" bus=enip role=scanner address=127.0.0.1 mode=run
	section field "link sim-eth" bus=enip role=adapter allow=127.0.0.1
	for i in 0 1; do
		section gateway "rack e$i" link=eth "address=127.0.1.$((i + 1))" {in,out}puts=200 \
			"rpi=${scan}ms" "messages=${messages[i]}"
		section field "rack sim-e$i" link=sim-eth "address=127.0.1.$((i + 1))" {in,out}puts=200
		both_ways "e$i" "sim-e$i" 0 200
		plan calls "e$i" "sim-e$i" cip 0
	done
}

# usage: read_figures FILE
read_figures() {
	local name value

	while read -r name value; do
		[ -z "$value" ] || figures[$name]=$value
	done <"$1"
}

counted() {
	json_between ".counters.$3" 1 1e18 rioctl -j "$1" show "$2"
}

# On the instruction clock, so the host's load does not show.
mostly_sleeps() {
	local fields

	read -ra fields <"/proc/$(pid_of "$1")/stat"
	echo "$((fields[13] + fields[14])) hundredths of a second in $((SECONDS - started)) s"
	((fields[13] + fields[14] < 50 * (SECONDS - started)))
}

trap 'tc qdisc del dev lo root; tap_cleanup' EXIT
remote_io
devicenet
bridge
df1
ethernet_ip
for daemon in gateway field; do
	start_riod $daemon --watchdog "$((8 * scan))ms" "$tmp/$daemon.ini"
	plan daemon "$(pid_of $daemon)"
done

declare -A figures
started=$SECONDS
witness "$seed" "$seconds" "$scan" <"$tmp/plan" 2>&1 >"$tmp/figures" | sed -u 's/^/# /'
[ "${PIPESTATUS[0]}" = 0 ] ||
	bail "something did not come back by itself"$'\n'"$(rioctl rack list | grep -v online)"
stop relay
read_figures "$tmp/figures"
read_figures "$tmp/relay.log"
diag "$(xargs <"$tmp/figures")"
diag "CAN: ${figures[frames]} frames, ${figures[lost]} lost, ${figures[repeated]} repeated"

check "CAN frames were lost and repeated" test "${figures[lost]}" -gt 0 -a "${figures[repeated]}" -gt 0
check "Remote I/O frames were damaged" counted link rio bad_frames
check "a cut lost a Remote I/O rack" counted rack r31 losses
check "and a DeviceNet node" counted rack d62 losses
check "every node came back from each cut" test "${figures[cuts]}" -gt 0
is "no image was torn or damaged" "${figures[torn]}" 0
is "none came out of order" "${figures[stale]}" 0
is "no wrong request or reply was accepted" "${figures[wrong]}" 0
is "no message ran twice" "${figures[twice]}" 0
check "the kernel's memory did not grow" test "${figures[kernel_growth_kb]}" -lt $growth_limit_kb
check "nor did riod's" test "${figures[riod_growth_kb]}" -lt $growth_limit_kb
check "the gateway's riod does not spin" mostly_sleeps gateway
check "nor does the field's" mostly_sleeps field
finish
