# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A small plant for these tests: $tmp/plant.ini simulates what $tmp/gateway.ini scans.

. "$RIO_TOP/selftests/lib/tap.sh"

cd "$tmp" || exit 1

cat >plant.ini <<-EOF
	[link field]
	bus = rio
	role = adapter
	device = wire/field
	baud = 115200

	[rack sim-filler]
	link = field
	address = 0/2
	size = 3/4
	blocks = 7/0
	backend = loopback
EOF

cat >gateway.ini <<-EOF
	[link line]
	bus = rio
	role = scanner
	device = wire/scanner
	baud = 115200

	[rack filler]
	link = line
	address = 0/2
	size = 3/4
	blocks = 7/0
EOF

add_drives() {
	add_vcan vcan0
	cat >>plant.ini <<-EOF
		[drive sim-conveyor]
		link = field
		address = 1/0
		size = 1/2
		profile = powerflex
		backend = motor

		[link field-can]
		bus = devicenet
		role = adapter
		device = vcan0

		[drive sim-axis]
		link = field-can
		address = 20
		profile = ultra100
		backend = motor
		param.283 = 3
		param.287 = 0xffff
	EOF
	cat >>gateway.ini <<-EOF
		[drive conveyor]
		link = line
		address = 1/0
		size = 1/2
		profile = powerflex

		[link dnet]
		bus = devicenet
		role = scanner
		device = vcan0
		address = 0

		[drive axis]
		link = dnet
		address = 20
		profile = ultra100
	EOF
}

plug_in() {
	start_wire cable "$tmp/wire/scanner" "$tmp/wire/field"
}

quietly() {
	"$@" >"$tmp/quiet.out" 2>&1 || { cat "$tmp/quiet.out" && false; }
}

state_is() {
	json_is .state "$2" rioctl -j rack read "$1"
}

# Goes up with each change of state or mode, and starts again if the node is made anew.
history_of() {
	local shown

	shown=$(rioctl -j rack show "$1")
	json '.events|length' <<<"$shown"
}
