#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The kernel, riod and rioctl against a station that is nothing but literal bytes.
. "$RIO_TOP/selftests/df1/common.sh"

ACK='10 06'
start_wire cable /run/ours /run/theirs /run/tap

# usage: serve LINE...
serve() {
	{
		echo '[database plant]'
		section ours slave /run/ours 'database = plant' "$@"
	} >"$tmp/slave.ini"
	start_riod slave "$tmp/slave.ini"
}

is_capturing() {
	[[ $(readlink "/proc/$(pid_of "$1")"/fd/*) = *rio-capture* ]]
}

# usage: answering TITLE STEP... -- CONDITION...
answering() {
	local title=$1 steps=()

	while shift && [ "$1" != -- ]; do
		steps+=("$1")
	done
	start_ready peer peer /run/theirs ready "${steps[@]}"
	check "$title" "${@:2}"
	reap peer || fail "$title: the bytes" "$(<"$tmp/peer.log")"
}

add_link tap monitor /run/tap
start analyzer rioctl df1 analyze tap --count 3
must wait_until is_capturing analyzer
serve
check "a slave answers libpccc's write as df1d does" peer /run/theirs \
	'> 10 02 01 00 0F 00 34 64 AA 06 07 89 00 00 10 10 00 03 10 10 FE FF 10 03 35 AC' \
	"< $ACK 10 02 00 01 4F 00 34 64 10 03 7F 10" "> $ACK"
check "the words are in the database" holds plant 0 '[16,4099,-2]'
reap analyzer
like "a monitor saw it" "$(<"$tmp/analyzer.log")" 'command from 0 to 1.*ack.*reply from 1 to 0'
check "a monitor cannot send" exits 2 'only listen' rioctl df1 status tap 1
must rioctl rack write plant 0 0
check "a repeated frame is only acknowledged, and ENQ repeats that" peer /run/theirs \
	'> 10 02 01 00 0F 00 34 64 AA 06 07 89 00 00 10 10 00 03 10 10 FE FF 10 03 35 AC' \
	"< $ACK" '> 10 05' "< $ACK" '> 10 02 01 00 06 00 3E 64 00 10 03 00 00' '< 10 15'
check "it was not run again" holds plant 0 '[0]'
stop slave

serve 'check = bcc'
must rioctl rack write plant 631 33
check "a word range read adds its offset" peer /run/theirs \
	'> 10 02 01 00 0F 00 00 01 01 01 00 02 00 07 00 0A 1E 02 10 03 BA' \
	"< $ACK 10 02 00 01 4F 00 00 01 21 00 10 03 8E" "> $ACK"
check "another station's command is only acknowledged" peer /run/theirs \
	'> 10 02 09 00 01 00 01 00 11 00 02 10 03 E2' "< $ACK" '> 10 05' "< $ACK"
check "and the link says so" exits 0 'station 9.*any-station' rioctl link show ours
stop slave

serve 'check = bcc' 'any-station = yes'
must rioctl rack write plant 8 0xff00 0x00ff
check "any-station takes it" peer /run/theirs '> 10 02 09 00 01 00 01 00 11 00 02 10 03 E2' \
	"< $ACK 10 02 00 09 41 00 01 00 FF FF 10 03 BCC" "> $ACK"
stop slave KILL
check "without riod, a command is refused" peer /run/theirs \
	'> 10 02 09 00 01 00 02 00 11 00 02 10 03 BCC' \
	"< $ACK 10 02 00 09 41 30 02 00 10 03 BCC" "> $ACK"

serve 'duplex = half' 'address = 16'
check "station 16 works in half duplex, and takes a broadcast" peer /run/theirs \
	'> 10 01 FF 10 02 FF 00 0F 00 0A 00 AA 02 07 89 00 00 34 12 10 03 19 BE' \
	'> 10 05 10 10 F0' '< 10 04' \
	'> 10 01 10 10 10 02 10 10 00 0F 00 09 00 A2 02 07 89 00 00 10 03 2A AF' "< $ACK"
check "its reply waits for a poll" peer /run/theirs '> 10 05 10 10 F0' \
	'< 10 02 00 10 10 4F 00 09 00 34 12 10 03'
stop slave

add_link ours master /run/ours 'check = bcc'
TO='< 10 02 01 00 0F 00 T1 T2'
FROM="> $ACK 10 02 00 01 4F 00 T1 T2"
END='10 03 BCC'
PLC5=("< 10 02 01 00 06 00 T1 T2 03 $END" "> $ACK 10 02 00 01 46 00 T1 T2 06 EB 4B $END" "< $ACK")

answering "an SLC's float" "$TO AA 04 08 8A 00 00 00 00 7A 44 $END" "$FROM $END" "< $ACK" -- \
	rioctl df1 write ours 1 F8:0 1000.0
answering "a PLC-5's float" "$TO AA 04 08 8A 00 00 00 00 7A 44 $END" \
	"> $ACK 10 02 00 01 4F 10 10 T1 T2 $END" "< $ACK" "${PLC5[@]}" \
	"$TO 00 00 00 02 00 07 00 08 00 7A 44 00 00 $END" "$FROM $END" "< $ACK" -- \
	rioctl df1 write ours 1 F8:0 1000.0
answering "a PLC-5's octal input" "${PLC5[@]}" "$TO 01 00 00 01 00 07 00 01 0A 02 $END" \
	"$FROM 00 80 $END" "< $ACK" -- reads '[1]' ours 1 I:012/17
answering "a bit" "$TO AB 02 03 85 01 00 02 00 02 00 $END" "$FROM $END" "< $ACK" -- \
	rioctl df1 write ours 1 B3/17 1
answering "a timer's part" "$TO A2 02 04 86 00 02 $END" "$FROM 2A 00 $END" "< $ACK" -- \
	reads '[42]' ours 1 t4:0.acc
answering "a string" "< 10 02 01 00 06 00 T1 T2 03 $END" \
	"> $ACK 10 02 00 01 46 10 10 T1 T2 $END" "< $ACK" \
	"$TO AA 54 09 8D 01 00 03 00 42 41 00 43 $(printf '00 %.0s' {1..78}) $END" \
	"$FROM $END" "< $ACK" -- rioctl df1 write ours 1 ST9:1 ABC
answering "a refusal keeps its codes" "$TO A2 02 07 89 00 00 $END" \
	"> $ACK 10 02 00 01 4F F0 T1 T2 06 $END" "< $ACK" -- \
	exits 2 '"error":240.*"extended_status":6.*no such address' \
	rioctl -j df1 read ours 1 N7:0 --processor 5/03
answering "a reply of the wrong size is no value" "$TO A2 04 07 89 00 00 $END" \
	"$FROM 01 00 $END" "< $ACK" -- exits 2 'size' rioctl df1 read ours 1 N7:0 2
answering "status names the processor" "< 10 02 01 00 06 00 T1 T2 03 $END" \
	"> $ACK 10 02 00 01 46 00 T1 T2 00 EE 34 5B 00 35 2F 30 34 $(printf '20 %.0s' {1..7})
	00 00 1E 00 00 00 20 FC $END" "< $ACK" -- \
	json_is .processor 'SLC 5/04' rioctl -j df1 status ours 1
check "silence is explained" exits 2 'station 1 does not acknowledge' rioctl df1 read ours 1 N7:0
finish
