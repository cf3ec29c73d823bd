#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rioctl's df1 commands in each duplex, with databases as the stations.
. "$RIO_TOP/selftests/df1/common.sh"

start_wire full /run/m /run/s
start_wire half /run/hm /run/h2 /run/h3
start_wire air /run/r0 /run/r1
{
	printf '[database %s]\n' plant two three hill
	section s slave /run/s 'database = plant' 'first-file = 0' 'file-size = 300'
	section h2 slave /run/h2 'duplex = half' 'check = bcc' 'address = 2' 'database = two'
	section h3 slave /run/h3 'duplex = half' 'check = bcc' 'address = 3' 'database = three'
	section r1 slave /run/r1 'duplex = radio' 'database = hill'
} >"$tmp/plant.ini"
start_riod plant "$tmp/plant.ini"
add_link m master /run/m

# usage: round_trip ADDRESS JSON VALUE...
round_trip() {
	rioctl df1 write m 1 "$1" "${@:3}" && reads "$2" m 1 "$1" $(($# - 2))
}

check "integers, in program mode" round_trip n7:0 '[1,-2,4112]' 1 -2 0x1010
check "floats" round_trip F8:2 '[1000,0.1]' 1000.0 0.1
check "longs" round_trip L10:0 '[-100000]' -100000
check "bits across words" round_trip B3/15 '[1,0,1]' 1 0 1
check "which left the rest alone" reads '[32768,2]' m 1 B3:0 2
check "a part of two timers" round_trip T4:0.PRE '[30,40]' 30 40
check "a whole timer" json_is '.values[1].pre' 40 rioctl -j df1 read m 1 T4:0 2
check "inputs" round_trip I:1.0 '[5]' 5
must rioctl df1 write m 1 ST9:1 $'a"\e[1m'
check "a string stays text" exits 0 'ST9:1 +"a"\\x1b\[1m"' rioctl df1 read m 1 ST9:1
for set in plc5 ascii typed; do
	check "the $set set" reads '[1,-2]' m 1 N7:0 2 --set $set
done
check "the basic set" reads '[-2]' m 1 2101
check "a database in place of a station" reads '[1,-2]' plant N17:100 2
before=$(counter m messages_sent)
check "256 words" round_trip N7:0 "[$(seq -s, 256)]" $(seq 256)
is "go in three packets each way, after a status" $(($(counter m messages_sent) - before)) 8
check "a write that is cut short says how far it got" exits 2 'first 115 of 200 values' \
	rioctl df1 write m 1 N7:120 $(seq 200)
check "a bad value writes nothing" exits 1 '40000' rioctl df1 write m 1 N7:0 9 40000
check "not even the good one" reads '[1]' m 1 N7:0
check "a bad address" exits 1 "bad address 'N7'" rioctl df1 read m 1 N7
check "a missing station" exits 1 'a station must follow' rioctl df1 read m N7:0
check "echo" rioctl df1 echo m 1

add_link m master /run/m 'check = bcc' 'address = 0'
run rioctl -j link discover m --stations 0-4
is "discovery finds the check" "$(json .check '.nodes[0].address' <<<"$stdout" | xargs)" 'crc 1'
check "and leaves the link as it was" exits 2 'station 1' rioctl df1 status m 1

add_link hm master /run/hm 'duplex = half' 'poll = 2-3'
run rioctl -j link discover hm --stations 1-4
is "discovery finds half-duplex slaves" \
	"$(json .check '.nodes[0].address' '.nodes[1].address' <<<"$stdout" | xargs)" 'bcc 2 3'
add_link hm master /run/hm 'duplex = half' 'check = bcc' 'poll = 2-3'
must rioctl df1 write hm 255 N7:0 7
eventually "a broadcast reaches one slave" holds two 0 '[7]'
eventually "and the other" holds three 0 '[7]'
check "a broadcast cannot read" exits 1 'only writes' rioctl df1 read hm 255 N7:0
must rioctl df1 write h2 3 N7:1 8
check "a slave writes to a slave" holds three 0 '[7,8]'
check "a relay to nobody is reported" exits 2 'STS 0x02' rioctl df1 read h2 9 N7:0

add_link r0 master /run/r0 'duplex = radio'
must rioctl df1 write r0 1 N7:0 9
check "radio modem mode" reads '[9]' r0 1 N7:0

add_link m master /run/m
stop full
eventually "an unplugged port is reported" exits 2 'm is detached' rioctl df1 read m 1 N7:0
start_wire full /run/m /run/s
must rioctl apply "$tmp/m.ini"
eventually "and works when it is back" reads '[1]' m 1 N7:0
finish
