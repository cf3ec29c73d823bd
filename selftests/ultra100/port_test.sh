#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The simulated Ultra 100 behind a drive port.
. "$RIO_TOP/selftests/lib/tap.sh"

cat >"$tmp/gateway.ini" <<EOF
[link dnet]
bus = devicenet
role = scanner
device = vcan0
address = 0

[drive axis]
link = dnet
address = 20
profile = ultra100

[drive spare]
link = dnet
address = 21
profile = ultra100
EOF

param_is()
{
	json_is .data "$3" rioctl -j cip get "$1" 0x0f "$2" 1
}

status_is()
{
	json_is ".$2" "$3" rioctl -j drive status "$1"
}

add_vcan vcan0
start_riod plant "$RIO_TOP/selftests/ultra100/plant.ini"
must rioctl apply "$tmp/gateway.ini"
must rioctl wait axis spare
must rioctl link mode dnet run

check "a move before homing is refused" exits 2 fault rioctl drive move axis 5
check "as fault 27" param_is axis 159 '[27]'
check "which a reset clears" rioctl drive reset axis
check "home" rioctl drive home axis
check "the axis is homed" status_is axis homed true
check "move" rioctl drive move axis 100000
check "the move ends" status_is axis moving false
check "at 100000" param_is axis 137 '[160,134,1,0]'
check "which is read by name" json_is .raw 100000 rioctl -j drive get axis "Motor Position"
check "a relative move" rioctl drive move axis -100001 --relative
check "ends at -1" param_is axis 137 '[255,255,255,255]'

must rioctl drive speed axis -450rpm
check "start" rioctl drive start axis
eventually "the axis runs in reverse" json_between .speed -450 -450 rioctl -j drive status axis
check "the outputs are the scanner's alone" exits 2 "conflict" rioctl cip set axis 4 3 3 0 0
must rioctl link mode dnet program
eventually "an idle scanner is fault 14" param_is axis 159 '[14]'
check "the module light flashes red" json_is .data '[4]' rioctl -j cip get axis 0xc7 1 1
check "Identity has a major fault" json_is '.data[1]' 4 rioctl -j cip get axis 1 1 5
eventually "the motor comes to rest" param_is axis 144 '[0,0,0,0]'
check "there are five identities" json_is .data '[5,0]' rioctl -j cip get axis 1 0 2
check "the last is firmware" json_is .data '[105,0]' rioctl -j cip get axis 1 5 2

must rioctl link mode dnet run
check "a new drive says what to change" exits 2 "179" rioctl drive start spare
must rioctl cip set spare 0x0f 179 1 3
must rioctl cip set spare 0x0f 183 1 0xff 0xff
check "it answers a reset" rioctl cip call spare 5 1 1
eventually "and returns with format 4" json_is '.outputs|length' 8 rioctl -j rack read spare
eventually "then it starts" rioctl drive start spare
check "but cannot home" exits 2 "" rioctl drive home spare

upload()
{
	rioctl eds upload spare >"$tmp/spare.eds" && rioctl -j eds show "$tmp/spare.eds" >"$tmp/json"
}

check "its data sheet is uploaded" upload
is "with the identity" "$(json .product_name <"$tmp/json")" 1398-DDM-005-DN
is "the sizes in use" "$(json '.io[0].output_size' <"$tmp/json")" 8
is "every parameter" "$(json '.parameters|length' <"$tmp/json")" 185
is "their choices" "$(json '.parameters[178].choices[3].text' <"$tmp/json")" "Type 4"
is "and the groups" "$(json '.groups[13].name' <"$tmp/json")" Commands

sed 's/^param.283 = 3/param.283 = 4/' "$RIO_TOP/selftests/ultra100/plant.ini" >"$tmp/bad.ini"
check "a bad preset is found by rioctl check" \
	exits 1 "bad.ini:12: .*DNet I/O Format takes 0 to 3" rioctl check "$tmp/bad.ini"
finish
