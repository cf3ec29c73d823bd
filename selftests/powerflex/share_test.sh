#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Several processes on one 20-COMM-R, and one that its parameters move.

# shellcheck source=selftests/powerflex/plant.sh
. "$RIO_TOP/selftests/powerflex/plant.sh"

add_drive conveyor 1/0 1/4 70 "switches = no"
{ cat "$tmp/plant.ini" && echo "param.2.1 = 1"; } >"$tmp/bad.ini"
check "a preset for an empty port is refused with its line" exits 1 "bad.ini:14: param.2.1: that DPI" \
	rioctl check "$tmp/bad.ini"
start_all

# Each list is some thirty messages, so the three overlap throughout.
readers=("params conveyor --port 5" "diagnostics conveyor" "params conveyor")
for i in "${!readers[@]}"; do
	read -ra words <<<"${readers[i]}"
	alone[i]=$(rioctl -j drive "${words[@]}") || bail "${readers[i]} failed"
done
for i in "${!readers[@]}"; do
	read -ra words <<<"${readers[i]}"
	start "reader$i" rioctl -j drive "${words[@]}"
done
for i in "${!readers[@]}"; do
	reap "reader$i"
	is "${readers[i]} gets its own replies" "$(<"$tmp/reader$i.log")" "${alone[i]}"
done

must rioctl drive set conveyor "RIO Addr Cfg" 10 --port 5
must rioctl drive set conveyor "Rack Size" "1/2 rack" --port 5
check "an address waits for a reset" raw_is conveyor 1 4 --port 5
check "the reset is answered" rioctl drive set conveyor 9 "Reset Module" --port 5
eventually "the adapter leaves its place" exits 2 . rioctl drive get conveyor 1
sed -i 's|1/0|12/0|; s|1/4|1/2|' "$tmp/gateway.ini"
must rioctl apply "$tmp/gateway.ini"
check "and is found at rack 12 octal" rioctl wait conveyor --timeout 30s
check "which it shows in decimal" raw_is conveyor 10 4 --port 5

stop plant
start_plant
eventually "it starts there next time" raw_is conveyor 10 4 --port 5

must rioctl drive set conveyor "Last RIO Rack" 1 --port 5
must rioctl drive set conveyor 9 "Reset Module" --port 5
eventually "it says that it is the last of its rack" exits 0 "last of its rack" \
	rioctl link discover line

must rioctl wait conveyor --timeout 30s
must rioctl drive set conveyor 5 2 --port 5 --raw
must rioctl drive set conveyor 9 "Reset Module" --port 5
eventually "at another baud rate it is silent" exits 0 "set to 230400 baud" \
	rioctl rack read sim-conveyor
eventually "and its scanner loses it" json_is .state offline rioctl -j rack read conveyor

finish
