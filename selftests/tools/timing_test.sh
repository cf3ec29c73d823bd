#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Cycle time and bus load of each bus, from both ends, on the instruction clock.
. "$RIO_TOP/selftests/lib/tap.sh"

# usage: section KIND NAME LINE...
section() {
	printf '%s\n' "[$1 $2]" "${@:3}"
}

# usage: ends BUS NODE_ADDRESS NODE_LINES SCANNER_LINES ADAPTER_LINES
ends() {
	section link "$1-scanner" "bus = $1" "role = scanner" "$4"
	section link "$1-adapter" "bus = $1" "role = adapter" "$5"
	section rack "$1-port" "link = $1-scanner" "address = $2" "$3"
	section rack "$1-device" "link = $1-adapter" "address = $2" "$3" "backend = loopback"
}

cd "$tmp" || exit
echo 1,0,0,10,0,1,502,N,7,0,0 >list.csv
{
	ends rio 1/0 "size = 1/2" $'device = /run/a\ninterscan = 50ms' "device = /run/b"
	ends devicenet 5 $'inputs = 8\noutputs = 8' $'device = vcan0\ninterscan = 40ms' \
		"device = vcan0"
	ends enip 127.0.0.2 $'inputs = 8\noutputs = 8' "address = 127.0.0.1" "allow = 127.0.0.0/8"
	section database words
	section link df1-scanner "bus = df1" "role = master" "device = /run/c" "database = words" \
		"commands = list.csv" "interscan = 30ms"
	section link df1-adapter "bus = df1" "role = slave" "device = /run/d" "database = words"
} >plant.ini
start_wire hose --baud 57600 /run/a /run/b
start_wire line --baud 19200 /run/c /run/d
add_vcan vcan0
start_riod plant plant.ini
must rioctl wait rio-port devicenet-port enip-port --timeout 30s
sleep 5

# usage: shows LINK LOW HIGH LOW HIGH: the mean cycle, unless that is "-", and the load.
shows() {
	rioctl -j link show "$1" >"$1.json"
	if [ "$2" = - ]; then
		check "$1 has no cycle" json_is .cycle_time null cat "$1.json"
	else
		check "$1's cycle" json_between .cycle_time.mean "$2" "$3" cat "$1.json"
	fi
	check "$1's load" json_between .bus_load "$4" "$5" cat "$1.json"
}

for end in scanner adapter; do
	# 32 bytes take 5.6 ms, an idle poll and its reply 1.3 ms, and a packet 8 us.
	shows "rio-$end" 0.055 0.060 0.07 0.11
	shows "devicenet-$end" 0.040 0.042 0.031 0.034
	shows "enip-$end" 0.019 0.021 0.0003 0.0005
done
# 54 bytes take 28 ms.
shows df1-scanner 0.056 0.062 0.40 0.52
shows df1-adapter - - 0.40 0.52

must rioctl rack inhibit devicenet-port
sleep 2
must rioctl rack resume devicenet-port
must rioctl wait devicenet-port
check "the time that a node was away is no cycle" \
	json_between .cycle_time.max 0.04 0.1 rioctl -j link show devicenet-scanner
like "people get it in a line" "$(rioctl link show rio-scanner)" \
	'least 5[0-9.]+, mean 5[0-9.]+, 99% [0-9.]+, most [0-9.]+ ms'
finish
