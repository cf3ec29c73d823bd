#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The example programs, against the example plant. devicenet/examples has the two for sockets.
. "$RIO_TOP/selftests/gateway/common.sh"

logged() {
	grep -qF "$2" "$tmp/$1.log"
}

# Python is not kept in memory, and the clock leaps while it is read: so before there is a plant.
check "Python's example has a usage" exits 1 usage python3 -IS "$examples/run_drive.py"
check "and names a missing drive" exits 1 "absent: No such file" \
	python3 -IS "$examples/run_drive.py" absent 1 1

start_plant "$examples"

must rioctl rack write filler 0 0x1234 0xabcd
eventually "read-inputs" prints "34 12 cd ab 00 00 00 00" read-inputs filler

start map map-inputs filler 1
eventually "map-inputs prints a word" logged map 43981
must rioctl rack write filler 0 0 7
eventually "and then its change" prints $'43981\n7' cat "$tmp/map.log"
check "but no word beyond the image" exits 1 "no such word" map-inputs filler 4

start events wait-events filler
eventually "wait-events begins with the past" logged events "state: online"

start writer write-outputs filler 19 600
eventually "write-outputs sets one bit" inputs_are filler "[0,15,0,0]"
check "and keeps a second one out" exits 1 "cannot claim" write-outputs filler 0 1
eventually "wait-events sees the claim" logged events "claimed: online"
stop writer KILL
eventually "its death turns the outputs off" json_is .outputs "[0,0,0,0]" rioctl -j rack read filler
check "a bit beyond the rack is refused" exits 1 "filler: " write-outputs filler 64 1
check "it ends by itself" write-outputs filler 0 1

check "block-transfer" prints "10 20 65535" block-transfer filler 3 0 10 20 0xffff
check "to a slot that has no module" exits 1 "filler: .*, code" block-transfer filler 2 1 10

check "cip-message reads Allen-Bradley's vendor number" prints "01 00" cip-message axis 1 1 1
check "and reports a refusal" exits 1 "status 0x16" cip-message axis 0x77 1 1

must rioctl drive set conveyor 140 0.3 >/dev/null
must rioctl drive set conveyor 142 0.3 >/dev/null
check "read-parameter" prints 3 read-parameter conveyor 140
check "and one that the drive lacks" exits 1 "refused with status" read-parameter conveyor 9999

check "run-drive" prints $'running at 30.0 Hz\nparameter 140 is 3\nstopped' \
	run-drive /dev/rio/conveyor 30 140
check "run_drive.py" prints $'running at -20.0 Hz\nstopped' \
	python3 -IS "$examples/run_drive.py" conveyor -20 2

must rioctl rack add counter link blue-hose address 1/0 size 1/4 >/dev/null
must rioctl rack add pulses link line1 address 1/0 size 1/4 >/dev/null
start server serve-rack counter
check "serve-rack brings its rack online" rioctl wait pulses --timeout 30s
for level in 1 0 1 0 1 0; do
	must rioctl rack write pulses 0 $level
done
eventually "and counts every pulse" inputs_are pulses "[3,0]"
check "it refuses a block transfer" exits 2 "" rioctl rack btr pulses 1/0 1
check "and goes on" inputs_are pulses "[3,0]"
stop server KILL
eventually "without it the rack is silent" state_is pulses offline
check "which read-inputs says" exits 1 "pulses is offline" read-inputs pulses

cut_wire cable
eventually "wait-events sees the cable go" logged events "state: offline (timeout)"
eventually "and map-inputs does" logged map "filler is offline"

start_wire serial /run/wire/host /run/wire/slc
cat >"$tmp/df1.ini" <<EOF
[database files]
[link slc]
bus = df1
role = slave
device = /run/wire/slc
database = files
[link host]
bus = df1
role = master
device = /run/wire/host
EOF
start_riod slc "$tmp/df1.ini"
must rioctl rack write files 0 1 -2 300 4
check "df1-read" prints $'N7:0 = 1\nN7:1 = -2\nN7:2 = 300\nN7:3 = 4' df1-read host 1
check "and a station that is not there" exits 1 "station 9: " df1-read host 9

for example in "$examples"/*.{c,py}; do
	grep -qF "${example##*/}" "$examples/../examples.rst" || unlisted+=" ${example##*/}"
done
is "the manual lists every example" "${unlisted:-}" ""
finish
