# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A healthy plant with every bus: $tmp/plant.ini simulates what $tmp/gateway.ini runs.
. "$RIO_TOP/selftests/lib/tap.sh"

cd "$tmp" || exit 1
unset NO_COLOR

# usage: section 'KIND NAME' KEY=VALUE...
section() {
	printf '%s\n' "[$1]" "${@:2}"
}

# usage: fetch PROGRAM [FILE...]
# The guest's clock leaps while it reads the host's files, so do that before anything scans.
fetch() {
	local program

	program=$(command -v "$1") || bail "$1 is not installed"
	# shellcheck disable=SC2046
	cat "$program" $(ldd "$program" | grep -o '/[^ ]*') "${@:2}" >/dev/null
}

# Leaves what the terminal was sent in $screen.
on_terminal() {
	# shellcheck disable=SC2034
	screen=$(TERM=xterm script -qec "$*" /dev/null)
}

drive_is() {
	json_is ".$2" "$3" rioctl -j drive status "$1"
}

node_is() {
	json_is ".[name=$1].$2" "$3" rioctl -j rack list
}

{
	section 'link field' bus=rio role=adapter device=field baud=115200
	section 'rack sim-filler' link=field address=2/0 size=1/2 blocks=3/0 backend=loopback
	section 'drive sim-conveyor' link=field address=3/4 size=1/2 profile=powerflex backend=motor
	section 'link trunk' bus=devicenet role=adapter device=vcan0
	section 'drive sim-axis' link=trunk address=12 profile=ultra100 backend=motor \
		param.283=3 param.287=0xffff
	section 'link switch' bus=enip role=adapter allow=127.0.0.0/8
	section 'drive sim-pump' link=switch address=127.0.0.2 profile=abb backend=motor
	section 'database plc'
	section 'link plc-port' bus=df1 role=slave device=plc database=plc
} >plant.ini

{
	section 'link line1' bus=rio role=scanner device=scanner baud=115200 interscan=50ms mode=run
	section 'rack filler' link=line1 address=2/0 size=1/2 blocks=3/0 \
		'btr.3/0=2 words every 500ms'
	section 'drive conveyor' link=line1 address=3/4 size=1/2 profile=powerflex
	section 'link dnet' bus=devicenet role=scanner device=vcan0 interscan=50ms mode=run
	section 'drive axis' link=dnet address=12 profile=ultra100
	section 'link eth' bus=enip role=scanner address=127.0.0.1 mode=run
	section 'drive pump' link=eth address=127.0.0.2 profile=abb rpi=100ms
	section 'database table'
	section 'link scada' bus=df1 role=master device=scada database=table commands=list.csv \
		mode=run
} >gateway.ini

echo 1,0,1,3,0,1,502,N,7,0,0 >list.csv

start_plant() {
	start_wire cable "$tmp/scanner" "$tmp/field"
	start_wire modem "$tmp/scada" "$tmp/plc"
	add_vcan vcan0
	start_riod plant plant.ini
	start_riod gateway gateway.ini
	must rioctl wait filler conveyor axis pump table --timeout 60s
}
