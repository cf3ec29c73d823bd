#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "make demo": a gateway and a simulated plant in one guest. It stops at the first step that does
# not do what it says.
set -eu
cd "$(dirname "$0")/../../Documentation/examples"
trap 'kill $(jobs -p) 2>/dev/null || true' EXIT

say() {
	printf '\n== %s\n' "$*"
}

show() {
	echo "\$ $*"
	"$@"
}

# Starts a program that prints "ready", and leaves its process id in $!.
serve() {
	local log=/run/$1-${2##*/}.log

	echo "\$ $* &"
	"$@" >"$log" 2>&1 &
	until grep -qsx ready "$log"; do
		kill -0 $! 2>/dev/null || { cat "$log" && exit 1; }
		sleep 0.1
	done
}

give_up_at() {
	[ $SECONDS -lt "$1" ] || { echo "demo: gave up waiting" >&2 && exit 1; }
	sleep 0.3
}

# await REGEX COMMAND...: until the command prints a match.
await() {
	local deadline=$((SECONDS + 60))

	until [[ $("${@:2}" 2>&1) =~ $1 ]]; do
		give_up_at $deadline
	done
}

# follow DRIVE SPEED: prints a drive's speed until it rounds to SPEED.
follow() {
	local deadline=$((SECONDS + 60)) report speed unit

	while :; do
		report=$(rioctl -j drive status "$1")
		[[ $report =~ \"unit\":\ *\"([^\"]*) ]] && unit=${BASH_REMATCH[1]}
		[[ $report =~ \"speed\":\ *(-?[0-9.]+) ]] && speed=${BASH_REMATCH[1]}
		printf '   %s: %6.1f %s\n' "$1" "${speed:-0}" "${unit:-}"
		[ "$(printf %.0f "${speed:-0}")" != "$2" ] || break
		give_up_at $deadline
	done
}

say "This is a virtual machine, with Linux $(uname -r). Load the module."
rmmod rio
show insmod "$RIO_KO"

say "Lay two cables, and power up a simulated rack, a PowerFlex 70 and an Ultra 100."
serve riowire /run/wire/scanner /run/wire/field
cable=$!
[ -e /sys/class/net/vcan0 ] || show ip link add vcan0 up type vcan
serve riod plant.ini

say "Configure the gateway. Each link, rack and drive becomes a device."
show rioctl apply gateway.ini
show rioctl wait filler conveyor axis --timeout 60s
show rioctl rack list
show ls /dev/rio

say "A scanner starts in program, with its outputs safe. Go to run."
show rioctl link mode line1 run
show rioctl link mode dnet run

say "The rack's inputs are wired to its outputs, so what we write comes back."
show rioctl rack write filler 0 1111 2222 3333
await 3333.*3333 rioctl -j rack read filler
show rioctl rack read filler
show rioctl rack btw filler 3/0 10 20 30 40
show rioctl rack btr filler 3/0 4

say "Ramp the PowerFlex, on Remote I/O."
show rioctl drive speed conveyor 30Hz
show rioctl drive start conveyor
follow conveyor 30

say "Ramp the Ultra 100, on DeviceNet, at 200 rpm a second."
show rioctl drive set axis 174 200
show rioctl drive speed axis 450rpm
show rioctl drive start axis
follow axis 450
show rioctl drive get axis 144

say "Pull the Remote I/O cable. The rack drops its outputs, and the conveyor faults and stops."
kill -USR1 $cable
await offline rioctl -j rack read conveyor
await offline rioctl -j rack read sim-filler
show rioctl rack list
show rioctl rack read sim-filler || true

say "Plug it in again. The nodes return by themselves; the conveyor does not restart."
kill -USR2 $cable
show rioctl wait filler conveyor --timeout 60s
await '"faulted": *true' rioctl -j drive status conveyor
show rioctl drive status conveyor

say "It takes a reset and a fresh start."
show rioctl drive reset conveyor
show rioctl drive start conveyor
follow conveyor 30
show rioctl drive stop conveyor
show rioctl drive stop axis

say "A C program claims the axis and runs it. Kill the program, and the kernel stops the axis."
echo '$ run-drive /dev/rio/axis 450 150 60 &'
run-drive /dev/rio/axis 450 150 60 >/dev/null &
disown
follow axis 450
show kill -KILL $!
follow axis 0

say "Last, a gateway: to a controller on EtherNet/IP, the PowerFlex becomes an ABB drive."
serve riod replace-plc.ini
serve riod controller.ini
show rioctl wait plc-conveyor --timeout 60s
show rioctl drive speed plc-conveyor 450rpm
show rioctl drive start plc-conveyor
follow conveyor 15
follow plc-conveyor 450

say "That is all. To try it yourself, see Documentation/rioctl.rst."
