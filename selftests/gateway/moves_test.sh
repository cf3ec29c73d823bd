#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# An Ultra 100's face: moves reach a drive that has them, and are refused for one that has not.
. "$RIO_TOP/selftests/gateway/common.sh"

face() {
	printf '%s\n' "[drive $1-face]" "link = faces" "address = $2" "profile = ultra100" \
		"backend = $1" "param.283 = 3" "param.287 = 0xffff" "${@:3}" \
		"[drive plc-$1]" "link = plc" "address = $2" "profile = ultra100"
}

position_is() {
	json_is .raw "$2" rioctl -j drive get "$1" 137
}

{
	printf '%s\n' "[link faces]" "bus = devicenet" "role = adapter" "device = vcan1" \
		"[link plc]" "bus = devicenet" "role = scanner" "device = vcan1" "address = 0" \
		"mode = run"
	face axis 5 "map.137 = 137" "map.174 = 174"
	face conveyor 6 "map.144 = 1"
} >"$tmp/faces.ini"
start_plant "$examples"
add_vcan vcan1
start_riod gateway "$tmp/faces.ini"
must rioctl wait plc-axis plc-conveyor --timeout 30s

check "the controller homes the axis" rioctl drive home plc-axis
eventually "which is homed" drive_is axis homed true
eventually "as the face shows" drive_is plc-axis homed true
check "it moves it" rioctl drive move plc-axis 12000
eventually "to that very position" position_is axis 12000
eventually "as the face shows" position_is plc-axis 12000
must wait_until drive_is plc-axis moving false
must rioctl drive speed plc-axis 200rpm
must rioctl drive start plc-axis
eventually "afterwards it takes a speed again" speed_near axis 200

check "a move on a fan drive is a write error" exits 2 "" rioctl drive move plc-conveyor 12000
check "torque mode is refused" exits 2 "" rioctl drive set plc-conveyor 113 1
check "the fan has not moved" drive_is conveyor running false
must rioctl drive speed plc-conveyor 60rpm
must rioctl drive start plc-conveyor
eventually "a mapped speed goes from Hz to rpm" \
	json_between .value 59 61 rioctl -j drive get plc-conveyor 144
must rioctl rack write plc-conveyor 1 0x82
eventually "Start Index faults the face" drive_is plc-conveyor faulted true
eventually "and stops the fan" drive_is conveyor running false

must rioctl drive speed plc-axis 100rpm
sed -i '/conveyor-face/,$d' "$tmp/faces.ini"
printf '%s\n' "[link up]" "bus = enip" "role = adapter" "allow = 127.0.0.1" \
	"[drive fan-face]" "link = up" "address = 127.0.0.2" "profile = abb" "backend = conveyor" \
	"poles = 6" "param.99.04 = 1" "param.28.11 = 4" \
	"[link new]" "bus = enip" "role = scanner" "address = 127.0.0.1" "mode = run" \
	"[drive plc-fan]" "link = new" "address = 127.0.0.2" "profile = abb" >>"$tmp/faces.ini"
reload gateway
must rioctl wait plc-fan --timeout 30s
must rioctl drive speed plc-fan 3Hz
check "a reload gives the fan another face, with the ABB Drives profile" rioctl drive start plc-fan
eventually "in scalar mode hertz stay hertz" json_between .speed 2.99 3.01 rioctl -j drive status conveyor
check "and the axis has run on" speed_near axis 100
finish
