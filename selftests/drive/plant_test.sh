#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The reference plant and gateway, end to end over both buses.
. "$RIO_TOP/selftests/lib/tap.sh"
need_shared

status() {
	rioctl -j drive status "$1"
}

# Whether a drive, after time enough to show otherwise, is at rest.
stays_stopped() {
	wait_until json_is .speed 0 status "$1" && sleep 1 && json_is .running false status "$1"
}

start_wire cable /run/wire/scanner /run/wire/field
add_vcan vcan0
start_riod plant "$RIO_SHARED/examples/plant.ini"
must rioctl apply "$RIO_SHARED/examples/gateway.ini"
must rioctl wait filler conveyor axis
check "a drive does not start in program" exits 2 "run" rioctl drive start conveyor
must rioctl link mode line1 run
must rioctl link mode dnet run

must rioctl rack write filler 0 1 2 3 0xffff 5
eventually "words written to the rack come back" \
	json_is .inputs "[1,2,3,65535,5,0]" rioctl -j rack read filler
words=$(seq -s , 1001 1064)
must rioctl rack btw filler 7/0 {1001..1064}
check "and so does a block of 64" json_is .words "[$words]" rioctl -j rack btr filler 7/0 64

must rioctl rack btw conveyor 0/0 0x0c 0x81 0x10 0x93 0x29 9 0x8fc 0 0 0 0 0 0 0 0 0 0 0 0 0
check "the manual's parameter write gets the manual's reply" \
	json_is .words "[2,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0]" rioctl -j rack btr conveyor 0/0 20
check "and the drive has the value" json_is .raw 2300 rioctl -j drive get conveyor 41

check "one program runs the PowerFlex" \
	exits 0 $'running at 30.0 Hz\nparameter 41 is 2300\nstopped' run-drive /dev/rio/conveyor 30 41
check "and the Ultra 100" \
	exits 0 $'running at 450.0 rpm\nparameter 287 is 65535\nstopped' run-drive /dev/rio/axis 450 287

for case in "conveyor 30 Hz" "axis 450 rpm"; do
	read -r drive speed unit <<<"$case"
	at_speed=(json_between .speed $((speed - 1)).9 "$speed.1" status "$drive")

	must rioctl drive speed "$drive" "-$speed$unit"
	must rioctl drive start "$drive"
	eventually "$drive runs in reverse" \
		json_between .speed "-$speed.1" -$((speed - 1)).9 status "$drive"
	must rioctl drive speed "$drive" "$speed$unit"
	eventually "$drive runs at $speed $unit" "${at_speed[@]}"
	must rioctl drive stop "$drive"
	check "$drive stops" stays_stopped "$drive"

	for signal in KILL STOP; do
		start application run-drive "/dev/rio/$drive" "$speed" 1 600
		must wait_until "${at_speed[@]}"
		check "a claim keeps others from $drive" \
			exits 2 run-drive rioctl drive speed "$drive" "1$unit"
		send_signal application "$signal"
		check "SIG$signal to its claimant stops $drive" stays_stopped "$drive"
		stop application KILL
	done
done

# Each outage comes upon two running drives, and leaves both at rest.
restart_drives() {
	must rioctl wait conveyor axis
	for drive in conveyor axis; do
		must rioctl drive reset "$drive"
		must rioctl drive start "$drive"
	done
}

nothing_restarts() {
	must rioctl wait conveyor axis --timeout 30s
	for drive in conveyor axis; do
		check "$drive does not restart after $1" stays_stopped "$drive"
	done
}

restart_drives
cut_wire cable
must ip link set vcan0 down
eventually "a cut cable takes the rack offline" json_is .state offline rioctl -j rack read filler
eventually "and drops its outputs" json_is '.outputs[0]' 0 rioctl -j rack read sim-filler
mend_wire cable
must ip link set vcan0 up
nothing_restarts "a cut"

restart_drives
for mode in program run; do
	must rioctl link mode line1 $mode
	must rioctl link mode dnet $mode
done
nothing_restarts "a moment in program"

restart_drives
stop plant KILL
for node in filler conveyor axis; do
	eventually "$node is lost with its backend" \
		exits 0 '"state": *"(offline|connecting)"' rioctl -j rack show $node
done
start_riod plant "$RIO_SHARED/examples/plant.ini"
nothing_restarts "a power cycle"
finish
