#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The worked examples of the Ultra 100's manual, word for word, as a controller's program sends them.
. "$RIO_TOP/selftests/lib/tap.sh"

cat >"$tmp/gateway.ini" <<EOF
[link dnet]
bus = devicenet
role = scanner
device = vcan0
address = 0
mode = run

[rack axis]
link = dnet
address = 20
EOF

# The four output words.
send()
{
	local word bytes=()

	for word; do
		bytes+=($((0x$word & 0xff)) $((0x$word >> 8)))
	done
	must rioctl rack write axis 0 "${bytes[@]}"
}

# BYTE BIT VALUE, of the inputs.
bit_is()
{
	local byte

	byte=$(rioctl -j rack read axis | json ".inputs[$1]") && (((byte >> $2 & 1) == $3))
}

command_data()
{
	send 8000 "8$1"00 "$2" "$3"
	wait_until bit_is 1 4 1 && bit_is 1 3 0 || return
	send 8000 "0$1"00 "$2" "$3"
	wait_until bit_is 1 4 0
}

home()
{
	send 8000 0000
	send A000 0000
	wait_until bit_is 3 3 1 && wait_until bit_is 3 1 1
}

add_vcan vcan0
start_riod plant "$RIO_TOP/selftests/ultra100/plant.ini"
must rioctl apply "$tmp/gateway.ini"
must rioctl wait axis

check "the axis homes" home
check "B: host index control" command_data 5 0001 0000
check "B: an absolute move" command_data 7 0001 0000
check "B: the position" command_data 8 86A0 0001
send 8200 0001
eventually "B: the index runs" bit_is 3 3 1
eventually "B: the sequence completes" bit_is 3 2 1
like "B: I:1.3 and I:1.4 hold 100000" "$(rioctl -j rack read axis | json .inputs)" ',160,134,1,0]$'

check "the axis homes again" home
for request in "00AB 0001 0001" "00C9 0001 0001"; do
	# shellcheck disable=SC2086
	check "C: set $request" prints "0101 0000 9014" transact dnet 0101 0007 1014 000F $request
done
check "C: set the position" \
	prints "0101 0000 9014" transact dnet 0101 000A 1014 000F 00D2 0001 86A0 0001
check "C: start the index" prints "0101 0000 9014" transact dnet 0101 0007 1014 000F 00B3 0001 0001
eventually "C: the motor's position reads 100000" \
	prints "0101 0004 8E14 86A0 0001" transact dnet 0101 0006 0E14 000F 0089 0001
like "the mask is refused while enabled" "$(transact dnet 0101 0008 1014 000F 011F 0001 0000)" \
	'^0101 0002 9414 ..10$'
finish
