#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rioctl capture on every bus, and each way in which it ends.
. "$RIO_TOP/selftests/capture/plant.sh"

# usage: capture NAME LINK [OPTION...]; into $tmp/NAME.pcap.
capture() {
	start "$1" rioctl capture "$2" "$tmp/$1.pcap" "${@:3}"
	must wait_until test -s "$tmp/$1.pcap"
}

# usage: holds NAME REGEX
holds() {
	exits 0 "$2" rioctl decode "$tmp/$1.pcap"
}

# usage: ended NAME REGEX
ended() {
	reap "$1"
	like "$3" "$? $(<"$tmp/$1.log")" "^0 .*$2"
}

start_plant
must rioctl rack inhibit valves
must rioctl rack inhibit block
capture rio line
capture devicenet dnet
capture df1 master
capture enip eth
must rioctl rack resume valves
must rioctl rack resume block
must rioctl wait valves block --timeout 30s

must rioctl rack write filler 0 0x7e7d
must rioctl rack btw filler 3/0 1 2 3 >/dev/null
must rioctl rack write valves 0 1 2 3 4 5 6 7 8 9 10
must rioctl cip get valves 1 1 7 >/dev/null
must rioctl rack write block 0 1 2 3 4
run rioctl cip get block 1 1 99
must rioctl df1 write master 1 N7:0 16 -2 --processor 5/03 >/dev/null
printf 'junk\x10\x02\x01\x00\x06\x00\x01\x00\x03\x10\x03\x00' >/run/noise

eventually "Remote I/O: outputs and inputs, each with its direction" \
	holds rio 'tx scanner > 2/0 +run, outputs: 7e7d .*rx 2/0 > scanner +inputs: 7e7d'
eventually "and a block transfer" holds rio 'block write at 3/0, 3 words: 0001 0002 0003'
eventually "DeviceNet: fragments of I/O are put together" \
	holds devicenet '9 > 0 +poll response, inputs: 01 02 03 04 05 06 07 08 09 0a'
eventually "and those of a reply" holds devicenet 'product name\): "Valve manifold"'
eventually "DF1: a command and its reply" \
	holds df1 'tx 0 > 1 +write N7:0: 16 -2.*rx +ACK.*rx 1 > 0 +reply to write N7:0: done'
eventually "and noise, and a damaged frame" \
	holds df1 '! noise: 6a 75 6e 6b.*! damaged frame: 10 02 01 00 06 00 01 00 03 10 03 00'
eventually "EtherNet/IP: a connection and its data" \
	holds enip 'Forward_Open.*run, outputs of assembly [0-9]+: 01 02 03 04'
eventually "and a refusal" holds enip 'attribute 99: attribute not supported'

send_signal rio INT
ended rio '[1-9][0-9]* frames written to .*, 0 dropped' "SIGINT ends it cleanly"
send_signal devicenet HUP
ended devicenet ', 0 dropped' "and SIGHUP"
send_signal enip TERM
ended enip ', 0 dropped' "and SIGTERM"
must rioctl link del master >/dev/null
ended df1 'master was removed' "and deleting the link"
cp "$tmp"/*.pcap "$RIO_OUT"

check "a file is not overwritten" exits 1 'exists; --force' rioctl capture line "$tmp/rio.pcap"
check "and stays as it was" cmp "$tmp/rio.pcap" "$RIO_OUT/rio.pcap"
check "unless forced; and a count ends it" exits 0 '"frames":3,"dropped":0,"end":"count"' \
	rioctl -j capture line "$tmp/rio.pcap" --force --count 3
is "with that many frames" "$(rioctl -j decode "$tmp/rio.pcap" | wc -l)" 3
check "a time ends it" json_is .end timeout rioctl -j capture dnet /dev/null --timeout 200ms
is "a pipe holds the capture alone" \
	"$(rioctl -j capture line - --count 4 2>/dev/null | rioctl -j decode - | grep -c '"rio"')" 4
rioctl capture line - 2>/dev/null | head -c 100 >/dev/null
is "a closed pipe ends it" "${PIPESTATUS[0]}" 0
check "a full disk is an error" exits 2 'No space left' rioctl capture line /dev/full
check "a rack is not a link" exits 1 'not a link' rioctl capture filler "$tmp/no.pcap"
check "and leaves no file" test ! -e "$tmp/no.pcap"
check "EtherNet/IP needs a privilege, and says which" exits 2 CAP_NET_RAW \
	setpriv --bounding-set -net_raw rioctl capture eth /dev/null

capture ring line --ring 12
must rioctl rack inhibit filler
must rioctl rack resume filler
must rioctl wait filler
sleep 1
check "inhibiting a rack is no fault" send_signal ring 0
cut_wire hose
ended ring 'filler  offline.*12 frames written' "a ring stops at the first fault"
check "and shows how it came about" holds ring 'inputs: .*no reply'

must rioctl link del line dnet >/dev/null
add_vcan vcan1
must rioctl link add quiet bus=devicenet role=monitor device=vcan1 >/dev/null
capture slow quiet
send_signal slow STOP
must cangen vcan1 -g 0 -I 3C9 -L 1 -n 16484 -i
must cansend vcan1 20000040#0000000000000000
send_signal slow CONT
send_signal slow TERM
ended slow '16384 frames written .* 101 dropped' "what a slow reader loses is counted"
{ head -c 24 "$tmp/slow.pcap" && tail -c 32 "$tmp/slow.pcap"; } >"$tmp/last.pcap"
check "and a CAN error frame is kept" holds last 'CAN error frame: bus-off'
finish
