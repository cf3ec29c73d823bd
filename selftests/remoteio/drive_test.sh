#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A quarter-rack PowerFlex under a G file: Datalinks by cyclic transfer, and the M0 file's bits.
. "$RIO_TOP/selftests/remoteio/common.sh"

drive() {
	printf '%s\n' "[drive $1]" "link = $2" "address = 1/4" "profile = powerflex" "${@:3}"
}

running() {
	json_is .running "$1" rioctl -j drive status pump
}

{
	link field adapter /run/field
	# Datalink A is on, and its first word out is parameter 55, the maximum frequency.
	drive sim field "backend = motor" "param.5.12 = 3" "param.310 = 55"
} >"$tmp/plant.ini"
{
	link line scanner /run/scanner "mode = run" "gfile = 0x2020 0x40 0x40"
	drive pump line "btr.4/0 = 6 every 100ms"
} >"$tmp/gateway.ini"
start_wire cable --baud 57600 /run/scanner /run/field
start_riod plant "$tmp/plant.ini"
must rioctl apply "$tmp/gateway.ini"
must rioctl wait pump

eventually "a Datalink arrives" json_is ".[0].words[2]" 1300 rioctl -j rack blocks pump
check "a drive implies its own slot" json_is .error -11 rioctl -j rack btr pump 5/0 2
must wait_until rioctl drive speed pump 5Hz
must rioctl drive start pump
eventually "it runs" running true

must rioctl link m0 line 17 4
eventually "device reset stops it" running false
must rioctl link m0 line 17 0
eventually "the scanner says run again" json_is .mode run rioctl -j rack read sim
check "but the drive has not restarted" running false

must wait_until rioctl drive reset pump
must wait_until rioctl drive start pump
must wait_until running true
must rioctl link m0 line 9 0xf
eventually "an inhibit takes effect" state_is pump inhibited
must rioctl link m0 line 9 0xb
must rioctl wait pump
eventually "and has stopped the drive" running false
finish
