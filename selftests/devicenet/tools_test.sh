#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Discovery, commissioning, recovery and replacement.
# shellcheck source=selftests/devicenet/network.sh
. "$RIO_TOP/selftests/devicenet/network.sh"

add_vcan vcan0
apply < <(
	link field adapter vcan0
	rack sim5 field 5 inputs=3 outputs=2 ucmm=no vendor=5 product-code=50 serial=5
	rack sim6 field 6 inputs=1 outputs=0 connection=cos vendor=6 "product-name=x]#[y"
	rack sim7 field 7 inputs=9 outputs=9 ucmm=no
	rack spare field 63 inputs=1 outputs=1 vendor=63 serial=0x63
)
on_the_bus spare
apply < <(link dnet scanner vcan0 && rack owned dnet 7 && rack missing dnet 9)

eventually "an absent node points to the spare" shows missing .detail \
	"it does not answer; node 63 is on the bus but not configured"
check "which is listed" json_is '.[0].address' 63 rioctl -j link unconfigured dnet

rioctl -j link discover dnet >"$tmp/found"
is "discovery finds every node" "$(json '.nodes|length' <"$tmp/found")" 4
is "with identity and sizes" "$(json '.nodes[address=5]'.{product_code,input_size,output_size} \
	'.nodes[address=6].connection' <"$tmp/found" | xargs)" "50 3 2 cos"
is "also one that the scanner owns" "$(json '.nodes[address=7]'.{input_size,owner} <"$tmp/found" |
	xargs)" "9 0"
check "which it does not disturb" shows owned .counters.losses 0
check "an interface will do for a name" json_is '.nodes[address=0].product_name' "rio scanner" \
	rioctl -j link discover vcan0

check "an address in use is refused" exits 2 "a node at 5 already" rioctl link commission dnet 63 5
check "so is an absent node" exits 2 "node 40 does not answer" rioctl link commission dnet 40 41
check "and one that is scanned" exits 2 "force" rioctl link commission dnet 7 41
check "commissioning moves the spare" json_is .vendor 63 rioctl -j link commission dnet 63 9
check "to where the scanner finds it" rioctl wait missing
must rioctl link commission dnet 9 9 --baud 250K --force >/dev/null
check "it sets a bit rate too" json_is .data "[1]" rioctl -j cip get missing 3 1 2

apply < <(link more adapter vcan0 && rack twin more 5 vendor=7 serial=0x77)
eventually "a duplicate faults" shows twin .reason duplicate
check "and is listed with its address" json_is '.[serial=119].address' 5 rioctl -j link faulted dnet
check "recovery gives it another" json_is .address 8 rioctl -j link recover dnet 7 0x77 8
check "but only to a faulted node" exits 2 "no faulted node" rioctl link recover dnet 5 5 30

rioctl link discover dnet >"$tmp/found.ini"
must rioctl apply "$tmp/found.ini" >/dev/null
check "what discovery prints is a working file" rioctl wait dnet-{5..9} --timeout 20s
must rioctl link del dnet more field

plant() {
	{ link field adapter vcan0 && drive sim field "$@" backend=motor; } >"$tmp/plant.ini"
	start_riod plant "$tmp/plant.ini"
}

gateway() {
	link dnet scanner vcan0
	drive axis dnet 20 inputs=8 outputs=8 vendor=1 device-type=115 product-code=9 "$@"
}

plant 20 serial=1 param.283=3 param.287=0xffff
apply < <(gateway)
must rioctl wait axis
must rioctl drive backup axis "$tmp/axis.backup"
gateway "replace-from=$tmp/axis.backup" replace-address=yes >"$tmp/gateway.ini"
mkdir "$tmp/state"
start_riod gateway --state "$tmp/state" "$tmp/gateway.ini"
must wait_until grep -q "0x00000001: 0 values" "$tmp/gateway.log"

stop plant
plant 63 serial=2 product-code=10
eventually "a spare of another kind stays where it is" \
	grep -q "does not match its key" "$tmp/gateway.log"
stop plant
plant 63 serial=3
WAIT_TIMEOUT=90 eventually "the right one gets its address and settings" \
	grep -q "0x00000003: 2 values restored, 0 refused" "$tmp/gateway.log"
check "and so comes online" rioctl wait axis --timeout 20s
check "with the saved value" json_is .raw 65535 rioctl -j drive get axis 287

# usage: restart_from WHAT
restart_from() {
	stop gateway
	start_riod gateway --state "$tmp/state" "$tmp/gateway.ini"
	must rioctl cip call axis 5 1 1
	must wait_until shows axis .code 72
	must rioctl wait axis
	check "$1: a later change stays" json_is .raw 1 rioctl -j drive get axis 287
	is "$1: a device that is known is left alone" "$(<"$tmp/gateway.log")" ready
}

must wait_until rioctl drive set axis 287 1
restart_from "riod's record"
must cp "$RIO_TOP/selftests/released/v1/axis.replacement" "$tmp/state"
restart_from "the first release's"
finish
