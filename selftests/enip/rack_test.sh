#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Racks on both sides of EtherNet/IP: images, kinds of connection, applications and PCCC.

# shellcheck source=selftests/enip/plant.sh
. "$RIO_TOP/selftests/enip/plant.sh"

present() {
	section field "rack sim-$1" link=field "address=127.0.0.$2" "${@:3}"
}

scan() {
	section gateway "rack $1" link=eth "address=127.0.0.$2" "rpi=${rpi:-100ms}" "${@:3}"
}

byte_is() {
	json_is ".$2[$3]" "$4" rioctl -j rack read "$1"
}

section field "link field" bus=enip role=adapter allow=127.0.0.1
section gateway "link eth" bus=enip role=scanner address=127.0.0.1 mode=run
present big 2 inputs=500 outputs=500 backend=loopback
scan big 2 inputs=500 outputs=500 multicast=yes
scan watcher 2 inputs=500 multicast=yes
scan listener 2 inputs=500 connection=listen-only
present plc 3 inputs=4 outputs=4
rpi=1s scan plc 3 inputs=4 outputs=4 trigger=cos
scan slc 3 route=1,0
present odd 4 inputs=40 outputs=60 backend=loopback revision=2.1
scan odd 4 inputs=60 outputs=60
scan keyed 4 inputs=40 revision=2.2 keying=compatible
scan absent 9 inputs=2
section field "drive sim-wide" link=field address=127.0.0.5 profile=abb backend=motor \
	protocol=transparent32
scan wide 5 "eds=$RIO_TOP/tools/devices/feip-21-transparent32.eds" input-assembly=172
section other "link other" bus=enip role=scanner address=127.0.0.66
section other "rack stranger" link=other address=127.0.0.4 inputs=40 outputs=60

start_ready sniff sniff lo "$RIO_OUT/wire.pcap"
start_riod field "$tmp/field.ini"
start_ready slc slc sim-plc
start_riod gateway "$tmp/gateway.ini"
start_riod other "$tmp/other.ini"
check "every kind of connection opens" rioctl wait big watcher listener plc slc wide
# ListServices and ListInterfaces, for tshark to see the answers.
for command in '\x04' '\x64'; do
	printf "%b$(printf '\\0%.0s' {1..23})" "$command" >/dev/udp/127.0.0.2/44818
done
check "a data sheet gives the sizes" json_is '.inputs|length' 32 rioctl -j rack read wide

must rioctl rack write big 499 165
for name in big watcher listener; do
	eventually "$name sees the last of 500 bytes" byte_is $name inputs 499 165
done
check "the adapter's node shows the outputs" byte_is sim-big outputs 499 165
must rioctl rack write plc 0 1 2 3 4
eventually "an application is reached on a change" json_is .inputs '[1,2,3,4]' \
	rioctl -j rack read plc

eventually "a wrong size is named" node_is odd detail "inputs: configured 60 bytes, the device has 40"
eventually "and a wrong key" node_is keyed reason key
eventually "and a device that is not there" node_is absent reason no-reply
eventually "an address outside allow cannot own the outputs" node_is stranger code 15
check "it can read" attribute_is stranger 1 1 4 '[2,1]'
check "but not write" json_is .error 15 rioctl -j cip set stranger 0xf5 1 8 2
stop other

must rioctl df1 write slc N7:200 -5 1234
check "PCCC reaches a processor" json_is .values '[-5,1234]' rioctl -j df1 read slc N7:200 2
check "in as many packets as it takes" json_is '.values[201]' 1234 rioctl -j df1 read plc N7:0 256
check "and brings its refusals" exits 2 address rioctl df1 read slc N9:0
check "the processor is identified" exits 0 5/03 rioctl df1 status slc

must rioctl link mode eth program
eventually "program is idle to the adapter" json_is .mode program rioctl -j rack read sim-big
eventually "which clears its outputs" byte_is big inputs 499 0
must rioctl link mode eth run
eventually "until run" byte_is big inputs 499 165

must rioctl rack inhibit watcher
must rioctl rack inhibit big
eventually "a listener ends with the last other connection" node_is listener code $((0x119))
check "and the adapter knows it has no scanner" node_is sim-big reason no-scanner
must rioctl rack resume big
check "both resume" rioctl wait big listener

stop slc KILL
eventually "an adapter whose application died is silent" node_is plc state offline
start_ready slc slc sim-plc
check "until there is another" rioctl wait plc slc

must wait_until json_between .state_age 2 1000 rioctl -j rack show big
age=$(rioctl -j rack show big | json .state_age)
present late 6 inputs=2 outputs=2 backend=loopback
scan late 6 inputs=2 outputs=2
send_signal field HUP
send_signal gateway HUP
eventually "a reload adds nodes" node_is late state online
check "and disturbs no other" json_between .state_age "$age" 1000 rioctl -j rack show big

send_signal gateway STOP
eventually "a scanner that hangs times out" node_is sim-big reason timeout
send_signal gateway CONT
eventually "and recovers" node_is sim-big state online
finish
