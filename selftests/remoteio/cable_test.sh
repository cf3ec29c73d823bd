#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Scanner, adapter and monitor on one virtual cable, driven as a user would.
. "$RIO_TOP/selftests/remoteio/common.sh"

plant() {
	link field adapter /run/field "baud = 115200"
	rack sim-a field 0/2 3/4 "blocks = 7/0" "backend = loopback"
	rack sim-wide field 1/6 "1 1/2" "blocks = 16/1" "backend = loopback"
	rack sim-far field 77/6 1/4 "blocks = 6/0" "backend = loopback" "last-rack = yes"
	rack sim-latch field 5/0 1/2 "restart-lockout = yes"
}

gateway() {
	link line scanner /run/scanner "baud = 115200" "mode = run"
	rack a line 0/2 3/4 "blocks = 7/0"
	rack wide line 1/6 "1 1/2"
	rack far line 77/6 1/4 "btw.6/0 = 2" "btr.6/0 = 2 words every 50ms"
	rack latch line 5/0 "$1"
	rack absent line 6/0 full
}

plant >"$tmp/plant.ini"
gateway full >"$tmp/wrong.ini"
gateway 1/2 >"$tmp/gateway.ini"
start_wire cable --baud 115200 /run/scanner /run/field /run/tap
start_riod plant "$tmp/plant.ini"
must rioctl apply "$tmp/wrong.ini"
must rioctl wait a wide far

eventually "a wrong size is a fault that names both" \
	exits 0 "configured as full rack, but the device is 1/2" rioctl rack read latch
eventually "an absent rack says so" json_is .reason no-reply rioctl -j rack read absent
must rioctl apply "$tmp/gateway.ini"
eventually "changing one rack brings it online" state_is latch online
is "and disturbs no other" "$(counter rack a losses) $(counter rack sim-a losses)" "0 0"
check "COMM flashes green" json_is .comm flashing-green rioctl -j link indicators line

must rioctl rack write a 0 1 2 3 4 5 0xffff
eventually "words come back, less the handshake byte" inputs_are a "[1,2,3,4,5,65280]"
must rioctl rack write wide 0 1 2 3 4 5 6 7 8 9 10 11 12
eventually "and from a device in three racks" inputs_are wide "[1,2,3,4,5,6,7,8,9,10,11,12]"
check "which the G file lists as three" json_is .g "[8224,4482,8078,0,0]" rioctl -j link files line
check "64 words by block transfer" block_comes_back a 7/0 64
check "also in a device's third rack" block_comes_back wide 16/1 3
check "'blocks' refuses another slot" json_is .error -11 rioctl -j rack btr a 6/0 1
check "without it the timeout names slot and stage" \
	exits 2 "rack 2 group 1 slot 0: timed out, in the handshake.*-9" rioctl rack btr wide 9/0 1

must rioctl rack blocks far 6/0 11 22
eventually "cyclic transfers run" json_is ".[0].words" "[11,22]" rioctl -j rack blocks far
must rioctl link mode line program
must rioctl rack blocks far 6/0 33 44
eventually "program resets the outputs" inputs_are a "[0,0,0,0,0,0]"
check "and block transfers still work" block_comes_back a 7/0 1
check "but a cyclic write is held" json_is ".[0].words" "[11,22]" rioctl -j rack blocks far
must rioctl link mode line run
eventually "until run" json_is ".[0].words" "[33,44]" rioctl -j rack blocks far

must rioctl link add tap bus=rio role=monitor device=/run/tap baud=115200
eventually "a monitor learns the racks" inputs_are tap-0-2 "[1,2,3,4,5,65280]"
eventually "and their transfers" json_is ".[1].words" "[33,44]" rioctl -j rack blocks tap-77-6
check "it finds them by listening" json_is ".nodes|length" 6 rioctl -j link discover tap
is "and has sent nothing" "$(counter link tap frames_sent)" 0
must rioctl link del tap

must rioctl link add second bus=rio role=scanner device=/run/tap baud=115200
must rioctl rack add rival link=second address=0/2 size=3/4
eventually "a second scanner says 64H" json_is .code 100 rioctl -j link show second
is "and stays silent" "$(counter link second frames_sent) $(counter rack a losses)" "0 0"
must rioctl link del second

cut_wire cable
eventually "a cut is a timeout" json_is .reason timeout rioctl -j rack read a
eventually "the adapter drops its outputs" \
	json_is .outputs "[0,0,0,0,0,0]" rioctl -j rack read sim-a
eventually "a cyclic value shows its age" json_between ".[0].age" 0.5 100 rioctl -j rack blocks far
eventually "COMM flashes red" json_is .comm flashing-red rioctl -j link indicators line
must wait_until state_is sim-latch lockout
mend_wire cable
eventually "the racks return" inputs_are a "[1,2,3,4,5,65280]"
eventually "but for the one in restart lockout" state_is latch lockout
must rioctl rack resume sim-latch
eventually "until it is reset" state_is latch online

stop cable
eventually "an unplugged port detaches the link" json_is .state detached rioctl -j link show line
check "and a transfer fails with -10" json_is .error -10 rioctl -j rack btr a 7/0 1
start_wire cable --baud 115200 --corrupt 0.2% --drop 0.1% --seed 3 /run/scanner /run/field
must rioctl apply "$tmp/plant.ini"
must rioctl apply "$tmp/gateway.ini"
eventually "apply brings it back" inputs_are a "[1,2,3,4,5,65280]"
for round in 1 2 3; do
	eventually "a block transfer gets through noise ($round)" block_comes_back a 7/0 6$round
done
eventually "which the counters show" \
	json_between .counters.bad_frames 1 1000000 rioctl -j link show line

must rioctl link del line
stop cable
start_wire cable /run/scanner /run/field
must rioctl apply "$tmp/plant.ini"
must rioctl link add new bus=rio role=scanner device=/run/scanner baud=115200
check "a scanner without racks says 62H" json_is .code 98 rioctl -j link indicators new
rioctl link discover new >"$tmp/found.ini"
like "discover finds addresses, sizes and slots" "$(<"$tmp/found.ini")" \
	"baud = 115200.*address = 0/2.size = 3/4.blocks = 7/0.*address = 3/0.size = 1/4.*77/6"
must rioctl apply "$tmp/found.ini"
check "and what it prints runs" rioctl wait new-0-2 new-1-6 new-2-0 new-3-0 new-77-6
check "a link pins the module" exits 1 "in use" rmmod rio
finish
