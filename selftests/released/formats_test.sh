#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The files that the first release stored still open whole, and each bus still has its counters.
. "$RIO_TOP/selftests/lib/tap.sh"

cd "$RIO_TOP/selftests/released" || exit
drives=(conveyor axis pump)

start_plant() {
	start_riod plant --state "$tmp/state" v1/plant.ini
	must rioctl wait "${drives[@]}" filler --timeout 30s
}

stop_plant() {
	local name

	stop plant
	for name in "${drives[@]}"; do
		must wait_until exits 2 . rioctl wait "$name" --timeout 1ms
	done
}

# usage: has_stored WHENCE
has_stored() {
	check "$1: a PowerFlex's value" json_is .value 208 rioctl -j drive get conveyor 41
	check "$1: one that replaced a preset" json_is .value 7.7 rioctl -j drive get conveyor 140
	check "$1: its adapter's" json_is .raw 1 rioctl -j drive get conveyor 10 --port 5
	check "$1: an Ultra 100's" json_is .value 250 rioctl -j drive get axis 182
	check "$1: an ABB drive's" json_is .value 1.5 rioctl -j drive get pump 23.12
}

add_vcan vcan0
start_wire blue-hose /run/line /run/field-rio
start_wire modem /run/radio /run/field-df1
start_riod gateway v1/gateway.ini
cp -r v1/state "$tmp"
start_plant
has_stored "state files"

must rioctl rack write station 10 1111 2222
eventually "the command list and the map carry data" \
	json_is .inputs "[2222,1111,0,0]" rioctl -j rack read filler

while read -r kind name counter; do
	[ "$kind $name" = "${shown:-}" ] || rioctl -j "$kind" show "$name" >"$tmp/shown"
	shown="$kind $name"
	grep -q "\"$counter\" *:" "$tmp/shown" || echo "$shown $counter"
done <counters.txt >"$tmp/missing"
check "no counter has gone" prints "" cat "$tmp/missing"

stop_plant
rm "$tmp"/state/*
start_plant
check "a new drive lacks the values" json_is .value 460 rioctl -j drive get conveyor 41
for name in "${drives[@]}"; do
	check "$name takes all of its backup" rioctl drive restore "$name" "v1/$name.backup"
done
stop_plant
start_plant
has_stored backups
finish
