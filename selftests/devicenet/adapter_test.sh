#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# An adapter's nodes against a master that is nothing but literal frames.
# shellcheck source=selftests/devicenet/network.sh
. "$RIO_TOP/selftests/devicenet/network.sh"

talk() {
	check "$1" canpeer vcan0 "${@:2}"
}

present() {
	apply < <(link field adapter vcan0 && rack node field 9 vendor=0x1234 serial=0x2345 "$@")
}

add_vcan vcan0
start capture candump -L vcan0

start_ready check canpeer vcan0 ready 44F#00341245230000 44F#00341245230000
present connection=poll inputs=3 outputs=0 ucmm=no tick=50ms product-code=1 revision=1.0 \
	"product-name=WEATHER STATION"
reap check
is "it checks its address twice" $? 0
on_the_bus node
must rioctl rack write node 0 3 0x32 0
talk "it defends its address" ">44F#00010078563412" 44F#80341245230000
talk "it is allocated, identified, polled and released" \
	">780#094B0234" !749 ">44E#004B03010300" 44B#00CB00 \
	">44C#000E010101" 44B#008E3412 ">44C#000E010102" 44B#008E0000 \
	">44C#000E010103" 44B#008E0100 ">44C#000E010104" 44B#008E0100 \
	">44C#000E010106" 44B#008E45230000 \
	">44C#000E010107" 44B#80008E0F57454154 44B#80008E0F57454154 \
	">44C#80C000" 44B#8041484552205354 ">44C#80C100" 44B#80824154494F4E ">44C#80C200" \
	">44C#001005010C03" 44B#0090 ">44C#000E050207" 44B#008E0300 \
	">44C#000E050208" 44B#008E0000 ">44C#00100502094B00" 44B#00906400 ">44D#" 3C9#033200 \
	">44C#400E010163" 44B#409414FF ">44E#014B03010101" 44B#01940C01 \
	">44E#004B03010300" 44B#00940B02 ">44E#004B03010400" 44B#00940202 \
	">44E#000E010101" 44B#00940203 ">44C#000E640101" 44B#009416FF \
	">44E#004C030103" 44B#00CC ">44D#" !3C9
talk "it beats, and says that a reset shuts it down" \
	">44E#004B03010100" 44B#00CB00 ">44C#001001010A01" 44B#0090 44B#09CD010003000000 \
	">44C#00050101" 44B#0085 44B#09CE010001000400 44F#00341245230000

present inputs=2 outputs=8 tick=10ms
on_the_bus node
must rioctl rack write node 0 0xff 0xdf
talk "its UCMM opens a connection in 16/16" \
	">780#094B0234" 749#00CB02030600 ">700#090E0100010001" 6C9#008E3412 \
	">780#094C0600" 749#00CC
talk "a fragmented request writes its outputs" ">44E#004B03010100" 44B#00CB00 \
	">44C#8000100464030102" 44B#80C000 ">44C#8081030405060708" 44B#80C100 44B#0090
check "and they arrive" reads node .outputs "[1,2,3,4,5,6,7,8]"
talk "the writer leaves" ">44E#004C030101" 44B#00CC
check "and takes them along" reads node .outputs "[0,0,0,0,0,0,0,0]"

start_ready master canpeer vcan0 ">44E#004B03011100" 44B#00CB00 \
	">44C#0010050409E803" 44B#0090E803 349#FFDF ">44A#" 349#FFDF=44A# ready \
	~349#FEDF 349#FEDF ">44A#" ">44E#004C030111" 44B#00CC
must rioctl rack write node 0 0xfe
reap master
is "a change of state is sent again until it is acknowledged" $? 0

must rioctl rack write node 0 0xff
if [ -n "${RIO_SHARED:-}" ]; then
	replay() {
		local frames

		mapfile -t frames < <(cut -d' ' -f3 "$RIO_SHARED/samples/captures/$1.log")
		talk "$1 holds" ">44E#0A4B0301${2}0A" 44B#0ACB00 "${frames[@]/#44C/>44C}" \
			">44E#0A4C0301$2" 44B#0ACC
	}
	replay manual_icpdas_poll_epr 03
	replay manual_icpdas_cyclic 21
else
	skip "the vendors' traces" "the reference files are absent"
fi

present inputs=16 outputs=10
on_the_bus node
must rioctl rack write node 0 {17..32}
talk "polls are fragmented both ways" ">44E#004B03010300" 44B#00CB00 \
	">44C#0010050209D007" 44B#0090D007 ">44D#0001020304050607,44D#8108090A" \
	3C9#0011121314151617 3C9#4118191A1B1C1D1E 3C9#821F20
check "the outputs arrive" reads node .outputs "[1,2,3,4,5,6,7,8,9,10]"
eventually "a silent master times out" shows node .reason timeout
check "and its outputs are dropped" reads node .outputs "[0,0,0,0,0,0,0,0,0,0]"

present inputs=1 outputs=1 quick-connect=yes
on_the_bus node
must rioctl rack write node 0 0x5a
talk "it answers a strobe" ">44E#004B03010500" 44B#00CB00 ">44C#0010050309D007" 44B#0090D007 \
	">400#0002000000000000" 389#5A
check "whose bit is its output" reads node .outputs "[1]"
must rioctl rack inhibit node
talk "inhibited, it is silent" ">44F#00010078563412" ">44C#000E010101" !44B !44F
must rioctl rack resume node
on_the_bus node

talk "a rival's response faults it" ">44F#80010078563412" ">44E#004B03010100" !44B
check "and it says why" shows node .code 70
talk "the offline set finds it and moves it" ">7ED#3F4B00" 7EC#00341245230000 \
	">7ED#0A4D341245230000" 457#00341245230000 ">456#004B03010100" 453#00CB00
check "to where it now is" shows node .address 10

{
	link field adapter vcan0
	drive axis field 9 backend=motor param.283=1 param.287=0xffff param.5=0
} >"$tmp/plant.ini"
start_riod plant "$tmp/plant.ini"
on_the_bus axis
talk "a drive's mask hides a change of state, until it is changed" \
	">44E#004B03011100" 44B#00CB01 ">44C#001005040009204E" 44B#0090204E 349 ">44A#" !349 \
	">44D#0080" 3C9# !349 ">44C#8000100F050001FF" 44B#80C000 ">44C#8081FFFFFF" 44B#80C100 \
	44B#0090 !44B ">44D#0000" 349
stop plant
start_riod plant "$tmp/plant.ini"
on_the_bus axis
talk "a drive faults when the connection that controlled it times out" \
	">44E#004B03010100" 44B#00CB01 ">44C#0010050100096400" 44B#00906400 \
	">44C#0010040300030080" 44B#0090 ">44C#000E01010005" 44B#008E3100 !44B !44B \
	">44E#004B03010100" 44B#00CB01 ">44C#000E01010005" 44B#008E3104

stop capture
cp "$tmp/capture.log" "$RIO_OUT/adapter.log"
finish
