#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Each PowerFlex family through its drive port, and the fault actions.

# shellcheck source=selftests/powerflex/plant.sh
. "$RIO_TOP/selftests/powerflex/plant.sh"

flag_is() {
	json_is ".$2" "$3" rioctl -j drive status "$1"
}

add_drive half 1/0 1/2 70
add_drive quarter 2/6 1/4 70 "param.5.10 = 1" "param.5.11 = 3"
add_drive vector 3/0 1/2 700s "param.5.10 = 2" "param.5.11 = 1"
add_drive modern 4/2 1/4 750 "param.5.10 = 4" "param.5.11 = 1" "param.5.15 = 10000"
add_drive direct 5/4 1/2 dc "param.5.10 = 3" "param.5.11 = 1"
start_all
must rioctl link mode line run

# name, speed, unit, a parameter that shows the speed
rows=("half 30 Hz 1" "quarter -45 Hz 1" "vector 2100 rpm 300" "modern 50 Hz 1" "direct -875 rpm 122")
for row in "${rows[@]}"; do
	read -r name speed unit _ <<<"$row"
	must rioctl drive speed "$name" "$speed$unit"
	must rioctl drive start "$name"
done
for row in "${rows[@]}"; do
	read -r name speed unit shown <<<"$row"
	eventually "$name is at speed" flag_is "$name" at_speed true
	eventually "$name reports $speed $unit" turns "$name" $((speed - 1)) $((speed + 1))
	check "and so does its parameter $shown" json_between .value $((speed - 1)) $((speed + 1)) \
		rioctl -j drive get "$name" "$shown"
done

# The scanner is blind while the cable is cut, so the drives are asked on their own side.
cut_wire cable
eventually "comm fault: Fault" json_is '.faults[0].code' 75 rioctl -j drive faults sim-half
eventually "comm fault: Stop" raw_is sim-quarter 0 3
eventually "comm fault: Zero Data" raw_is sim-vector 0 300
eventually "comm fault: Send Flt Cfg" raw_is sim-modern 10 1
check "comm fault: Hold Last" raw_is sim-direct -875 122
check "NET A is off" json_is '.[number=32].raw' 0 rioctl -j drive diagnostics sim-half
mend_wire cable
must rioctl wait "${drives[@]}" --timeout 30s
eventually "the drive port stops what ran on" flag_is direct running false
check "the fault stands" json_is '.faults[0].active' true rioctl -j drive faults half
check "the adapter has the event" exits 0 "NET Comm Flt" rioctl drive faults half --port 5
check "a faulted drive does not start" exits 2 faulted rioctl drive start half
check "a reset clears it" rioctl drive reset half
check "and starts nothing" flag_is half running false

must rioctl drive start half
must rioctl drive start quarter
must rioctl drive start modern
eventually "it runs again" turns quarter -46 -44
must rioctl link mode line program
eventually "idle: Fault" flag_is half faulted true
eventually "idle: Stop" flag_is modern running false
check "which is no fault" flag_is modern faulted false
check "idle: Hold Last" turns quarter -46 -44

finish
