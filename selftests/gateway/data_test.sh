#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Maps, racks behind racks, the MVI56-DFCM's blocks, reloads and metrics.
. "$RIO_TOP/selftests/gateway/common.sh"

section() {
	printf '[%s]\n' "$1"
	printf '%s\n' "${@:2}"
}

input_is() {
	json_is ".inputs[$2]" "$3" rioctl -j rack read "$1"
}

# Each null block, 0 or -1, fetches the next read block.
next_block_has() {
	input_is plc-dfcm "$@" && return
	null=$((255 - ${null:-0}))
	rioctl rack write plc-dfcm 0 "$null" "$null"
	return 1
}

losses() {
	rioctl metrics | grep '^rio_node_losses_total'
}

cd "$tmp" || exit
{
	section "link field" "bus = devicenet" "role = adapter" "device = vcan0"
	section "rack sim-valves" "link = field" "address = 9" "inputs = 8" "outputs = 8" \
		"backend = loopback"
	section "link hose" "bus = rio" "role = adapter" "device = /run/sim" "baud = 230400"
	section "rack sim-tank" "link = hose" "address = 1/4" "size = 1/2" "blocks = 5/1" \
		"backend = loopback"
} >plant.ini
{
	section "link dnet" "bus = devicenet" "role = scanner" "device = vcan0" "address = 0" \
		"mode = run"
	section "rack valves" "link = dnet" "address = 9"
	section "link line" "bus = rio" "role = scanner" "device = /run/port" "baud = 230400" \
		"mode = run"
	section "rack tank" "link = line" "address = 1/4" "size = 1/2" "blocks = 5/1"
	section "link faces" "bus = rio" "role = adapter" "device = /run/face" "baud = 230400"
	section "rack tank-face" "link = faces" "address = 2/0" "size = 1/2" "blocks = 1/1" \
		"backend = tank"
	section "rack panel" "link = faces" "address = 3/0" "size = 1"
	section "database store" "read-start = 200" "read-count = 200" "write-start = 200" \
		"write-count = 200"
	section "database diary"
	section "link uplink" "bus = enip" "role = adapter" "allow = 127.0.0.1"
	section "rack dfcm" "link = uplink" "address = 127.0.0.2" "inputs = 500" "outputs = 496" \
		"backend = store"

	section "map out" "from = panel" "to = valves" "words = 2"
	section "map lamp" "from = panel" "from-offset = 2/15" "to = valves" "to-offset = 4/1"
	section "map back" "from = valves" "to = panel" "words = 2" "swap = words" \
		"status-offset = 7"
	section "map held" "from = valves" "to = panel" "to-offset = 2" "swap = 3" "on-loss = hold"
	# It has the name of a link of plant.ini, which must not make that link this file's.
	section "map field" "from = valves" "from-offset = 0/4" "to = panel" "to-offset = 3/8" \
		"bits = 8"
	section "map log" "from = tank" "to = diary" "to-offset = 10" "words = 4"
} >gateway.ini
{
	section "link old" "bus = rio" "role = scanner" "device = /run/plc" "baud = 230400" \
		"mode = run"
	section "rack plc-tank" "link = old" "address = 2/0" "size = 1/2" "blocks = 1/1"
	section "rack plc-panel" "link = old" "address = 3/0" "size = 1"
	section "link new" "bus = enip" "role = scanner" "address = 127.0.0.1" "mode = run"
	section "rack plc-dfcm" "link = new" "address = 127.0.0.2" "inputs = 500" "outputs = 496" \
		"rpi = 100ms"
} >plc.ini

add_vcan vcan0
start_wire field-cable /run/port /run/sim
start_wire plc-cable /run/plc /run/face
start_riod plant plant.ini
start_riod gateway gateway.ini
start_riod plc plc.ini
must rioctl wait valves plc-tank plc-panel plc-dfcm --timeout 30s

must rioctl rack write plc-panel 0 0x1234 0xabcd 0x8000
eventually "words and a bit reach DeviceNet" inputs_are valves "[52,18,205,171,2,0,0,0]"
eventually "and return, swapped and shifted, with a good status" \
	inputs_are plc-panel "[$((0xabcd)),$((0x1234)),$((0x3412)),$((0x2300)),0,0,0,$((0x23))]"
check "a map's node has no other writer" exits 2 "claimed by" rioctl rack write valves 7 1

must rioctl rack write plc-tank 0 11 22 33 44
eventually "a rack behind a rack" inputs_are plc-tank "[11,22,33,44]"
must rioctl rack btw plc-tank 1/1 7 8 9
check "block transfers go to the same slot of its own groups" \
	json_is .words "[7,8,9]" rioctl -j rack btr tank 5/1 3
check "and come back" json_is .words "[7,8,9]" rioctl -j rack btr plc-tank 1/1 3
eventually "a map fills a database" input_is diary 13 44

must rioctl rack write plc-dfcm 0 1 0 0x39 0x30
eventually "a write block goes into the database" input_is store 200 12345
eventually "and a read block brings it back" next_block_has 4 $((0x39))
must rioctl rack write plc-dfcm 0 0x0f 0x27
eventually "a cold boot from the network is refused" grep -q "may not reconfigure" gateway.log
check "and clears nothing" input_is store 200 12345
check "the database runs" json_is .running true rioctl -j database status store
must rioctl link mode new program
eventually "until its controller is idle" json_is .running false rioctl -j database status store

before=$(losses)
sed -i '/map lamp/,+4d' gateway.ini
section "map spare" "from = valves" "to = panel" "to-offset = 4" >>gateway.ini
reload gateway
eventually "a reload starts a new map" input_is plc-panel 4 $((0x1234))
eventually "and clears the place of one that is gone" input_is valves 4 0
is "no node was lost meanwhile" "$(losses)" "$before"

rioctl metrics >"$RIO_OUT/metrics.txt"
like "metrics count the exchanges" "$(<"$RIO_OUT/metrics.txt")" \
	'rio_node_exchanges_total\{name="tank",kind="rack",link="line",bus="rio",role="scanner"\} [1-9]'
check "and come as JSON too" json_is ".[metric=rio_up].value" 1 rioctl -j metrics

must ip link set vcan0 down
eventually "a lost source is zeroed" input_is plc-panel 0 0
check "or held, where the map says so" input_is plc-panel 2 $((0x3412))
is "and the status word says which" \
	"$(($(rioctl -j rack read plc-panel | json '.inputs[7]') & 1))" 0
must ip link set vcan0 up
eventually "it returns by itself" input_is plc-panel 1 $((0x1234))

cut_wire plc-cable
eventually "a lost controller zeroes a map's outputs" inputs_are valves "[0,0,0,0,0,0,0,0]"
eventually "and makes a real rack safe" inputs_are tank "[0,0,0,0]"
mend_wire plc-cable
eventually "both follow it again" inputs_are tank "[11,22,33,44]"

must rioctl link del dnet
eventually "a source that is deleted is lost too" input_is plc-panel 1 0
reload gateway
eventually "until it is back" input_is plc-panel 1 $((0x1234))

send_signal gateway STOP
eventually "riod hangs: a map's face goes silent" state_is plc-panel offline
eventually "and a rack's" state_is plc-tank offline
eventually "and the outputs are safe" inputs_are valves "[0,0,0,0,0,0,0,0]"
send_signal gateway CONT
eventually "riod wakes: the maps run" input_is plc-panel 1 $((0x1234))
eventually "and the rack" inputs_are plc-tank "[11,22,33,44]"
finish
