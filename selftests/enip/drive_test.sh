#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# ABB drives through their drive ports, against riod's FEIP-21.

# shellcheck source=selftests/enip/plant.sh
. "$RIO_TOP/selftests/enip/plant.sh"

section field "link field" bus=enip role=adapter allow=127.0.0.1
section gateway "link eth" bus=enip role=scanner address=127.0.0.1 mode=run
section field "drive sim-pump" link=field address=127.0.0.2 profile=abb protocol=odva backend=motor \
	param.23.12=200 param.23.13=200
section gateway "drive pump" link=eth address=127.0.0.2 profile=abb protocol=odva rpi=100ms \
	vendor=46 device-type=2 revision=1.1
section field "drive sim-fan" link=field address=127.0.0.3 profile=abb backend=motor \
	param.99.04=1 param.5002=0 param.23.12=200 param.23.13=200
section gateway "drive fan" link=eth address=127.0.0.3 profile=abb rpi=100ms messages=connected \
	output-assembly=102
mkdir "$tmp/state"
start_ready sniff sniff lo "$RIO_OUT/wire.pcap"
start_riod field --state "$tmp/state" "$tmp/field.ini"
start_riod gateway "$tmp/gateway.ini"
must rioctl wait pump fan

run_at() {
	must rioctl drive speed "$1" "$2$3"
	must rioctl drive start "$1"
	eventually "$1 runs at $2 $3" drive_is "$1" speed "$2"
}

stays_stopped() {
	sleep 0.5
	drive_is "$1" running false
}

check "the example program runs the ODVA profile" prints \
	$'running at 900.0 rpm\nparameter 5102 is 100\nstopped' run-drive /dev/rio/pump 900 5102
check "and the ABB Drives profile" prints \
	$'running at -30.0 Hz\nparameter 9908 is 6000\nstopped' run-drive /dev/rio/fan -30 9908
check "a parameter is named as in the manual" json_is .name Protocol/Profile \
	rioctl -j drive get pump 51.02
check "a refusal has the drive's status" json_is .error 14 rioctl -j cip set pump 0x90 51 1 0 0
check "several requests go in one" json_is '.data[0]' 2 rioctl -j cip call pump 0x0a 2 1 \
	2 0 6 0 14 0 14 3 0x20 0x2a 0x24 1 0x30 7 14 3 0x20 0x29 0x24 1 0x30 6
for attribute in 1 2 3 4 5 6 8 9 13; do
	must rioctl cip get pump 0xf5 1 $attribute >/dev/null
done
must rioctl cip call pump 1 0xf6 1 >/dev/null
must rioctl cip call pump 1 1 1 >/dev/null
check "discovery finds both" json_is '.nodes[address=127.0.0.3].name' fan \
	rioctl -j link discover eth

start example run-drive /dev/rio/pump 450 5102 100
must wait_until drive_is pump speed 450
check "a claim keeps others out" exits 2 run-drive rioctl drive set pump 23.12 5
stop example KILL
eventually "the drive stops when its application dies" drive_is pump speed 0
check "without a fault" drive_is pump faulted false

run_at pump -600 rpm
must rioctl link mode eth program
eventually "idle is a lost controller by default" drive_is pump faulted true
check "and the drive says so" json_is '.faults[0].code' $((0x7510)) rioctl -j drive faults pump
must rioctl link mode eth run
check "a faulted drive does not start" exits 2 fault rioctl drive start pump
check "it is reset" rioctl drive reset pump
check "and stays stopped" stays_stopped pump

run_at pump 900 rpm
run_at fan 45 Hz
stop gateway KILL
check "the kernel marks the node offline when riod dies" node_is pump state offline
eventually "and the drive faults on its own timeout" attribute_is sim-pump 0x29 1 6 '[7]'
check "its network indicator flashes red" attribute_is sim-pump 1 1 102 '[3]'
start_riod gateway "$tmp/gateway.ini"
must rioctl wait pump fan
must rioctl link mode eth run
eventually "a drive that is set to run on is stopped by the new scanner" drive_is fan speed 0
must rioctl drive reset pump
run_at fan 45 Hz
stop gateway
eventually "and by one that ends in good order" attribute_is sim-fan 0x90 1 1 '[0,0,0,0]'
start_riod gateway "$tmp/gateway.ini"
must rioctl wait pump fan
must wait_until rioctl drive reset pump

must rioctl drive set pump 20.01 1 >/dev/null
check "the port says what to change" exits 2 "set 20.01 .* to 12" rioctl drive start pump
must rioctl drive set pump 20.01 12 >/dev/null
must rioctl drive set pump 51.23 130 >/dev/null
must rioctl drive set pump 53.01 2226 >/dev/null
must rioctl drive set pump 2 30 --port 1 >/dev/null
must rioctl drive backup pump "$tmp/backup" >/dev/null
run_at pump 300 rpm
stop field
eventually "a lost drive goes offline" node_is pump state offline
start_riod field --state "$tmp/state" "$tmp/field.ini"
eventually "and comes back by itself" node_is pump state online
check "stopped" stays_stopped pump
check "with its settings" rioctl drive diff pump "$tmp/backup"
check "of which the speed scale is now in force" attribute_is pump 0x2a 1 22 '[2]'
run_at pump 300 rpm
check "and scales the reference" attribute_is pump 0x2a 1 8 '[176,4]'

stop field
start_riod field "$tmp/field.ini"
must wait_until attribute_is pump 0x2a 1 22 '[0]'
check "a spare is restored" rioctl drive restore pump "$tmp/backup"
eventually "and refreshed" attribute_is pump 0x2a 1 22 '[2]'
check "with the adapter's own settings" attribute_is pump 0xf5 1 13 '[30,0]'

set_protocol() {
	must rioctl drive set pump 51.02 "$1" >/dev/null
	must rioctl drive set pump 51.27 1 >/dev/null
}

must wait_until drive_is pump ready true
set_protocol 101
eventually "another protocol fails the key" node_is pump code $((0x115))
set_protocol 100
eventually "which messages can still mend" node_is pump state online
set_protocol 200
eventually "with the protocol NONE it leaves the network" node_is pump reason no-reply
check "and its indicators are dark" attribute_is sim-pump 1 1 102 '[0]'
finish
