#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A scanner against slaves that are nothing but literal frames.
# shellcheck source=selftests/devicenet/network.sh
. "$RIO_TOP/selftests/devicenet/network.sh"

identity=(
	44C#000E010101=44B#008E3412 44C#000E010102=44B#008E0000 44C#000E010103=44B#008E0100
	44C#000E010104=44B#008E0100 44C#000E010106=44B#008E45230000
	44C#000E010107=44B#80008E0F57454154 44C#80C000=44B#8041484552205354
	44C#80C100=44B#80824154494F4E 44C#001005010C03=44B#0090
)
polled=(44E#004B03010300=44B#00CB00 44E#004C030102=44B#00CC "${identity[@]}"
	44C#00100502094B00=44B#00906400)
weather=("${polled[@]}" 44C#000E050207=44B#008E0300 44C#000E050208=44B#008E0000 44D#=3C9#033200
	44C#000E010163=44B#009414FF 44C#400E010101=44B#408E3412)

slave() {
	start_ready slave canpeer vcan0 "$@" ready serve
}

saw() {
	grep -qx "$1" "$tmp/slave.log"
}

scan() {
	apply < <(link dnet scanner vcan0 mode=run && rack node dnet 9 "$@")
}

add_vcan vcan0
slave "${weather[@]}"
scan
check "a Group 2 only slave comes online" rioctl wait node
check "with its inputs, whose size it gave" reads node .inputs "[3,50,0]"
is "by the recorded requests" "$(grep -E '^(44.|780)' "$tmp/slave.log" | xargs)" \
	"780#094B0234 44E#004B03010300 44C#000E010101 44C#000E010102 44C#000E010103 \
44C#000E010104 44C#000E010106 44C#000E010107 44C#80C000 44C#80C100 44C#80C200 44C#001005010C03 \
44C#000E050207 44C#000E050208 44C#00100502094B00 44D#"
check "a refusal has the device's code" json_is .error 20 rioctl -j cip get node 1 1 99
check "the scanner speaks for the slave" canpeer vcan0 ">785#094B0234" 749#05CB00030600 \
	">705#090E010101" 6C9#058E3412 ">705#094B03010205" 6C9#05940C01 ">785#094C0600" 749#05CC
check "and for itself" canpeer vcan0 ">785#004B0034" 740#05CB00030600 \
	">705#000E010102" 6C0#058E0C00 ">705#00050101" 6C0#059408FF

stop slave
eventually "a lost slave is absent" shows node .code 78
check "after its loss was an event" shows node '.events[code=72].reason' timeout
check "and counted" shows node .counters.losses 1
check "a message to it fails at once" exits 2 "does not answer" rioctl cip get node 1 1 1
slave "${weather[@]}"
check "it is found again" rioctl wait node

scan inputs=3 outputs=2
eventually "a wrong size is code 77" shows node .code 77
check "which gives both sizes" shows node .detail \
	"size mismatch: expected 3 input and 2 output bytes, found 3 and 0"
check "messages work even so" json_is .data "[52,18]" rioctl -j cip get node 1 1 1
check "deleting a node releases its slave" saw 44E#004C030103

scan vendor=0x1234 revision=0.9
eventually "a wrong key is code 73" shows node .code 73
check "which names the field" exits 0 "revision 0.9, found 1.0; compatible" rioctl rack read node
scan vendor=0x1234 revision=0.9 keying=compatible
check "compatible keying takes a later revision" rioctl wait node
stop slave

inputs=3C9#0011121314151617,3C9#4118191A1B1C1D1E,3C9#821F20
slave "${polled[@]}" 44C#000E050207=44B#008E1000 44C#000E050208=44B#008E0A00 \
	44D#81000000="$inputs" 44D#8108090A="$inputs" 44D#="$inputs" \
	44C#8000100464030102=44B#80C000 44C#8081030405060708=44B#80C100,44B#0090
scan inputs=16 outputs=10
must rioctl wait node
must rioctl rack write node 0 {1..10}
eventually "outputs are fragmented" saw 44D#8108090A
check "and inputs put together" reads node .inputs "[$(seq -s, 17 32)]"
check "so is a request" rioctl cip set node 4 0x64 3 {1..8}
must rioctl link mode dnet program
eventually "program mode polls without data" saw 44D#
check "and still reads" shows node .state online
must rioctl link mode dnet run
stop slave

slave 44E#004B03011100=44B#00CB00 "${identity[@]}" 44C#000E050407=44B#008E0200 \
	44C#0010050409E803=44B#0090E803,349#FFDF
scan connection=cos outputs=0 heartbeat=1s
check "change of state comes online" rioctl wait node
check "and each change is acknowledged" canpeer vcan0 ">349#FEDF" 44A#
check "and read" reads node .inputs "[254,223]"
stop slave

slave 44E#004B03010500=44B#00CB00 "${identity[@]}" 44C#000E050307=44B#008E0100 \
	44C#00100503094B00=44B#00904B00 400#0000000000000000=389#00 400#0002000000000000=389#5A
scan connection=strobe
must rioctl wait node
must rioctl rack write node 0 1
eventually "a strobe carries the node's bit" reads node .inputs "[90]"
stop slave

if [ -n "${RIO_SHARED:-}" ]; then
	mapfile -t trace < <(cut -d' ' -f3 \
		"$RIO_SHARED/samples/captures/manual_ab1760_fragmented_response.log")
	rules=("${identity[@]:0:5}" 44C#000E010107=44B#009414FF 44E#004B03010100=44B#00CB00)
	rules=("${rules[@]//44B#/41B#}")
	rules=("${rules[@]/#44/41}")
	slave "${rules[@]}" "41C#00326493=${trace[0]}" "${trace[1]}=${trace[2]}"
	apply < <(link dnet scanner vcan0 && rack pico dnet 3 connection=none)
	must rioctl wait pico
	check "a vendor's fragmented response holds" json_is .data "[194,5,0,5,9,13,5,4]" \
		rioctl -j cip call pico 0x32 0x64 0x93
	eventually "to its last acknowledgment" saw "${trace[3]}"
	stop slave
else
	skip "a vendor's trace" "the reference files are absent"
fi

must rioctl link del dnet
slave 407#00000044332211=407#80010078563412
apply < <(link dnet scanner vcan0 serial=0x11223344 && rack node dnet 9)
eventually "a scanner whose address is taken faults" link_shows dnet .code 70
check "and keeps silent" canpeer vcan0 !780 !780 !780 !407
finish
