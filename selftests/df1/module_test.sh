#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# riod as an MVI56-DFCM: three ports on one database, and what goes wrong around them.
. "$RIO_TOP/selftests/df1/common.sh"

HALF=('duplex = half' 'ack-timeout = 50ms')
start_wire field /run/field /run/plc
start_wire scada /run/scada /run/host
start_wire third /run/third /run/other
cat >"$tmp/list.csv" <<'END'
1,0,0,3,0,5,502,N,7,0,0
2,100,0,1,0,5,510,N,7,20,0
0,101,0,1,0,5,510,N,7,21,0
END
{
	printf '%s\n' '[database gate]' 'remote-config = yes'
	section field master /run/field "${HALF[@]}" 'mode = run' 'database = gate' \
		'commands = list.csv' 'error-pointer = 4000' 'slave-pointer = 4500' 'error-delay = 500'
	section scada slave /run/scada 'database = gate'
	section third master /run/third 'mode = run' 'database = gate'
} >"$tmp/gate.ini"
{
	echo '[database remote]'
	section plc slave /run/plc "${HALF[@]}" 'address = 5' 'database = remote'
	section other slave /run/other 'database = remote'
} >"$tmp/remote.ini"
start_riod remote "$tmp/remote.ini"
start_riod gate "$tmp/gate.ini"
add_link host master /run/host

must rioctl rack write remote 0 1 2 3
eventually "a slave port shows what a master port read" reads '[1,2,3]' host 1 N7:0 3
must rioctl df1 write host 1 N7:100 7
eventually "and a master port passes on what it was written" holds remote 20 '[7]'
check "others still use a link that riod runs" rioctl df1 write field 5 N7:30 9
must rioctl rack write gate 101 8
must rioctl df1 trigger field 2
eventually "a command is triggered" holds remote 21 '[8]'
must rioctl df1 event third 50 1 0 1 151 N7:30
eventually "a third port runs an event" holds gate 50 '[9]'
check "the list is shown" json_is '.[1].target' N7:20 rioctl -j df1 commands field
check "the ports are shown" json_is '.ports[2].link' third rioctl -j database status gate
check "a backplane block is answered" json_is '.words[7]' 1 rioctl -j database block gate 3002
must rioctl rack write gate 60 0 0x447a 0x6261
check "registers as floats" json_is .values '[1000]' rioctl -j database show gate 60 2 --format float
check "in ASCII" exits 0 '62: ab' rioctl database show gate 62 1 --format ascii
check "in hexadecimal" exits 0 '61: 447a' rioctl database show gate 61 1 --format hex

cut_wire field
eventually "a dead slave is suspended" holds gate 4505 '[2]'
check "its command has the error" holds gate 4000 '[-10]'
check "which is put in words" exits 0 'no ACK' rioctl df1 errors field
check "and lights the indicator" json_is .indicators.app amber rioctl -j database status gate
mend_wire field
eventually "it comes back by itself" holds gate 4000 '[0]'
must rioctl df1 disable field 5
check "a slave is disabled" json_is '.[0].state' disabled rioctl -j df1 slaves field

echo '# edited' >>"$tmp/gate.ini"
reload gate
check "a reload leaves an unchanged port alone" holds gate 4505 '[3]'
echo '1,200,0,1,0,5,2,30' >>"$tmp/list.csv"
reload gate
eventually "and takes an edited list" holds gate 200 '[9]'
echo '1,200,0,1,0,5,6,30' >>"$tmp/list.csv"
reload gate
check "but not a bad one" grep -q 'list.csv:5: function' "$tmp/gate.log"
check "which changes nothing" json_is .command_count 4 rioctl -j df1 port field
sed -i '$d' "$tmp/list.csv"

must rioctl link mode field program
check "out of run, a write cannot be queued" exits 2 'in run' rioctl df1 trigger field 2
must rioctl link mode field run

check "remote settings are refused unless allowed" exits 2 'locked out' \
	rioctl df1 write third 1 N46:0 9999
must rioctl df1 write host 1 N32:42 9 0 0 96
must rioctl df1 write host 1 N46:0 9997
add_link host master /run/host 'check = bcc' 'ack-timeout = 50ms' 'timeout = 100ms'
eventually "a station sets a new address, check and speed" reads '[9,0,0,9600]' host 9 N32:42 4
check "which the link has" exits 0 'baud = 9600' rioctl showconf scada
check "and the data is kept" holds gate 100 '[7]'
reload gate
add_link host master /run/host
eventually "a reload brings back the file's" reads '[7]' host 1 N7:100

must rioctl rack inhibit gate
check "an inhibited database answers nobody" exits 2 'program mode' rioctl df1 read host 1 N7:0
must rioctl rack resume gate
eventually "until it is resumed" json_is .state online rioctl -j rack read gate 0 1

send_signal gate STOP
eventually "a hung riod takes the database offline" \
	json_is .state offline rioctl -j rack read gate 0 1
eventually "and stations get an error, not old data" exits 2 'STS 0x30' rioctl df1 read host 1 N7:0
send_signal gate CONT
eventually "it recovers" reads '[7]' host 1 N7:100

stop gate KILL
must rioctl rack write remote 20 0
start_riod gate "$tmp/gate.ini"
check "the data outlives riod" holds gate 100 '[7]'
must rioctl rack write remote 0 4
eventually "which reads again" holds gate 0 '[4]'
check "and repeats no old write" holds remote 20 '[0]'
check "a second riod is turned away" exits 2 'another riod' riod "$tmp/gate.ini"
check "a cold boot" rioctl database boot gate cold
check "clears the data" holds gate 100 '[0]'
finish
