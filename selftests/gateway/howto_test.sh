#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The two how-tos, step by step, with the parameter map and CIP routing.
. "$RIO_TOP/selftests/gateway/common.sh"

param_is() {
	json_is .value "$3" rioctl -j drive get "$1" "$2"
}

# Replacing a PLC

start_plant "$examples"
start_riod gateway "$examples/replace-plc.ini"
start_riod controller "$examples/controller.ini"
must rioctl wait plc-conveyor plc-filler --timeout 30s

# Byte 6 belongs to the slot that takes block transfers.
must rioctl rack write plc-filler 0 1 2 3 4 5 6 0 8
eventually "the rack's words go out and come back" inputs_are plc-filler "[1,2,3,4,5,6,0,8]"
check "as little-endian words" inputs_are filler "[513,1027,1541,2048]"

check "a write to a mapped parameter" rioctl drive set plc-conveyor 23.12 0.5
check "is in the real drive by then, in its own units" json_is .raw 5 rioctl -j drive get conveyor 140
check "the real drive's refusal is the face's" exits 2 "" rioctl drive set plc-conveyor 23.12 0
check "and changes nothing" param_is plc-conveyor 23.12 0.5

must rioctl drive speed plc-conveyor 900rpm
must rioctl drive start plc-conveyor
eventually "900 rpm is 30 Hz" speed_near conveyor 30
eventually "the controller sees it at speed" drive_is plc-conveyor at_speed true
eventually "and sees the real current" json_between .value 0.05 1 rioctl -j drive get plc-conveyor 01.07
check "nobody else can change the drive" exits 2 "claimed by" rioctl drive speed conveyor 10Hz

is "a route reaches a DeviceNet node" "$(route 127.0.0.2 3 0c 0e 03 20 01 24 01 30 01)" \
	"8e 00 00 00 01 00"
is "its refusal comes back as it is" "$(route 127.0.0.2 3 0c 0e 03 20 77 24 01 30 01)" "8e 00 16 00"
is "a routed write" "$(route 127.0.0.3 3 0c 10 03 20 0f 24 ae 30 01 c8 0 0 0)" "90 00 00 00"
check "has arrived" param_is axis 174 200
is "a route reaches a PowerFlex's DPI objects" "$(route 127.0.0.2 4 0 0e 03 20 93 24 8c 30 09)" \
	"8e 00 00 00 05 00"
is "and its adapter's" "$(route 127.0.0.2 4 5 0e 03 20 93 24 0a 30 09)" "8e 00 00 00 00"
is "but a claim holds against a routed write" \
	"$(route 127.0.0.2 4 0 10 03 20 93 24 8c 30 09 07 00)" "90 00 10 00"
is "an unknown port" "$(route 127.0.0.2 5 0 0e 03 20 01 24 01 30 01)" "d2 00 01 01 11 03 01 00"
is "an unknown node" "$(route 127.0.0.2 3 2a 0e 03 20 01 24 01 30 01)" "d2 00 01 01 12 03 01 00"

cut_wire cable
eventually "a lost drive is a fault" drive_is plc-conveyor faulted true
check "its current is not passed off as fresh" exits 2 "" rioctl drive get plc-conveyor 01.07
check "nor is a write accepted for it" exits 2 "" rioctl drive set plc-conveyor 23.12 2
is "a route to it fails" "$(route 127.0.0.2 4 0 0e 03 20 93 24 8c 30 09)" "d2 00 01 01 04 02 01 00"
eventually "a lost rack's face is silent" state_is plc-filler offline
mend_wire cable
eventually "and returns with it" inputs_are plc-filler "[1,2,3,4,5,6,0,8]"
must rioctl link mode plc program
eventually "an idle controller makes the rack safe" \
	json_is .outputs "[0,0,0,0]" rioctl -j rack read filler

for name in controller gateway plant; do
	stop $name
done
for name in plc uplink blue-hose; do
	must rioctl link del $name
done

# Replacing a drive. The kernel's scanner stands in for the PLC.

cat >"$tmp/abb.ini" <<EOF
[link field]
bus = enip
role = adapter
allow = 127.0.0.1
[drive sim-abb]
link = field
address = 127.0.0.2
profile = abb
backend = motor
EOF
start_riod abb "$tmp/abb.ini"
start_riod gateway "$examples/replace-drive.ini"
must rioctl wait conveyor new-drive --timeout 30s
eventually "the PLC finds a drive that is ready" drive_is conveyor ready true
check "it sets the old drive's ramp" rioctl drive set conveyor 140 0.4
check "which is the new one's" param_is new-drive 23.12 0.4
check "a time beyond the new drive is refused" exits 2 "" rioctl drive set conveyor 140 3000
must rioctl drive speed conveyor -45Hz
must rioctl drive start conveyor
eventually "45 Hz in reverse is -1350 rpm" speed_near new-drive -1350
eventually "and comes back as 45 Hz" speed_near conveyor -45
eventually "Datalink A1 has the new drive's current" \
	json_between ".words[2]" 50 1200 rioctl -j rack btr conveyor 4/0 18
stop abb KILL
eventually "the PLC sees a lost drive as a fault" drive_is conveyor faulted true
check "which the fault queue names" exits 0 "Drive Lost" rioctl drive faults conveyor
check "and the Datalink is zero" json_is ".words[2]" 0 rioctl -j rack btr conveyor 4/0 18
finish
