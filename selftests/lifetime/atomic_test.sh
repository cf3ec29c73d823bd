#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A third of the allocations that cannot wait fail while a plant starts and runs.
. "$RIO_TOP/selftests/tools/plant.sh"

failslab=/sys/kernel/debug/failslab
[ -d $failslab ] || skip_all "this kernel has no fault injection"

# usage: starve PERCENT
starve() {
	echo 0 >$failslab/verbose
	echo Y >$failslab/ignore-gfp-wait
	echo 1000000 >$failslab/times
	echo "$1" >$failslab/probability
}

add_drives
printf '%s\n' "[link spy]" bus=rio role=monitor device=wire/spy baud=115200 >>gateway.ini
start_wire cable "$tmp/wire/scanner" "$tmp/wire/field" "$tmp/wire/spy"
start events rioctl monitor
start_riod plant plant.ini

starve 33
run rioctl apply gateway.ini
applied=$status
for value in {1..8}; do
	rioctl rack write filler 0 "$value"
	devicenet-client vcan0 0 20
	sleep 1
done >/dev/null 2>&1
left=$(<$failslab/times)
starve 0

is "links are added all the same" "$applied" 0
check "allocations did fail" test "$left" -lt 999950
check "every node comes online by itself" rioctl wait filler conveyor axis --timeout 60s
must rioctl link mode line run
eventually "the last outputs arrive" json_is '.inputs[0]' 8 rioctl -j rack read filler
eventually "the monitor learns a rack" state_is spy-0-2 online
eventually "and the other" state_is spy-1-0 online
check "a socket is answered" devicenet-client vcan0 0 20
eventually "a listener still gets events" grep -q "line.*run" events.log
finish
