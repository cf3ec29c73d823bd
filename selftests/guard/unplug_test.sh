#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Every bus's adapter is pulled out under running drives, and put back.
. "$RIO_TOP/selftests/gateway/common.sh"

section() {
	printf '%s\n' "[$1]" "${@:2}"
}

link_is() {
	json_is .state "$2" rioctl -j link show "$1"
}

logged() {
	grep -q -- "$2" "$tmp/$1.log"
}

status_line() {
	awk -v name="$2:" '$1 == name { print $2 }' "/proc/$(pid_of "$1")/status"
}

plug_serial() {
	start_wire hose /run/wire/scanner /run/wire/field
	start_wire modem /run/wire/host /run/wire/plc
}

unplug_serial() {
	stop hose
	stop modem
}

# The Ethernet is the simulator's, and takes its addresses along.
plug_interfaces() {
	must ip -batch - <<-END
		link add vcan0 up type vcan
		link add usb0 up type veth peer name far0
		link set far0 up
	END
}

run_drives() {
	local drive

	must rioctl wait filler "${drives[@]}" host
	must rioctl rack write filler 0 42
	for drive in "${drives[@]}"; do
		must rioctl drive speed "$drive" "${speeds[$drive]}"
		must rioctl drive start "$drive"
		must wait_until drive_is "$drive" running true
	done
}

all_are_back() {
	local drive

	check "$1: every node returns" rioctl wait filler "${drives[@]}" host plc
	eventually "$1: a rack has its outputs again" json_is '.inputs[0]' 42 rioctl -j rack read filler
	check "$1: DF1 answers" json_is .values '[0]' rioctl -j df1 read host 1 N7:0
	sleep 1
	for drive in "${drives[@]}"; do
		check "$1: $drive has not restarted" drive_is "$drive" running false
		must rioctl drive reset "$drive"
	done
	sleep 1
	for drive in "${drives[@]}"; do
		check "$1: nor after a reset" drive_is "$drive" running false
	done
}

declare -A speeds=([conveyor]=2Hz [axis]=100rpm [pump]=30rpm)
cd "$tmp" || exit
{
	cat "$examples/plant.ini"
	section "database store"
	section "link plc" bus=df1 role=slave device=/run/wire/plc database=store
	section "link field-eth" bus=enip role=adapter allow=127.0.0.1 set-addresses=usb0
	section "drive sim-pump" link=field-eth address=192.0.2.2 profile=abb protocol=odva \
		backend=motor
} >plant.ini
{
	sed '/^role = scanner/a mode = run\ninterscan = 50ms' "$examples/gateway.ini"
	section "link host" bus=df1 role=master device=/run/wire/host
} >kernel.ini
{
	cat kernel.ini
	section "link eth" bus=enip role=scanner address=127.0.0.1 mode=run
	section "drive pump" link=eth address=192.0.2.2 profile=abb protocol=odva rpi=100ms
} >gateway.ini

plug_serial
plug_interfaces
start_riod plant plant.ini
is "riod keeps three capabilities of root's" \
	"$(status_line plant CapPrm) $(status_line plant CapBnd)" "0000000000003002 0000000000003002"
is "and can gain none" "$(status_line plant NoNewPrivs)" 1
start_ready gateway setpriv --bounding-set=-all,+net_admin,+net_raw riod gateway.ini
is "two are enough" "$(status_line gateway CapPrm)" 0000000000003000

drives=(conveyor axis pump)
run_drives
unplug_serial
must ip link del vcan0
must ip link del usb0
for link in line1 host dnet; do
	eventually "$link is detached" link_is $link detached
done
check "a command fails at once" exits 2 "hung up" rioctl drive start conveyor
check "and so does a message" exits 2 "hung up|no port" rioctl df1 read host 1 N7:0
eventually "riod reports a serial port" logged gateway "line1: it has lost its port: pts.* hung up"
eventually "a CAN interface" logged gateway "dnet: it has lost its port: vcan0"
eventually "and an Ethernet one" logged plant "sim-pump: the interface usb0 is gone"
eventually "whose drive is lost" state_is pump offline
must mkdir -p /run/wire
: >/run/wire/host
eventually "it says why a port will not do" logged gateway "host: .*not a serial port"
rm /run/wire/host
plug_serial
plug_interfaces
all_are_back riod
eventually "riod reports the return" logged gateway "host: its port is back"
sed -i '0,/interscan = 50ms/s//interscan = 60ms/' gateway.ini kernel.ini
reload gateway
check "it can still make a link anew" rioctl wait filler conveyor

stop gateway
drives=(conveyor)
must rioctl drive reset conveyor
run_drives
unplug_serial
must wait_until link_is host detached
check "apply only warns of a port that is away" exits 0 "stays detached" rioctl apply kernel.ini
plug_serial
# udev runs its rule for each port, and does not wait for one before the next.
start first rioctl apply kernel.ini
start second rioctl apply kernel.ini
check "one of two applies at once succeeds" reap first
check "and so does the other" reap second
is "they attach each link once" "$(cat first.log second.log | grep -c '^attached')" 2
all_are_back apply
check "a fresh start is obeyed" rioctl drive start conveyor
finish
