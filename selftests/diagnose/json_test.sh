#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rio-test: once
# Runs the commands with -j on a plant with every bus, and keeps the answers for json_post.sh.
# The long ones run on a terminal, where they must show progress.
# shellcheck source=selftests/diagnose/plant.sh
. "$RIO_TOP/selftests/diagnose/plant.sh"

# usage: keep LABEL FILE
keep() {
	local line

	while IFS= read -r line; do
		printf '%s\t%s\n' "$1" "$line"
	done <"$2" >>"$RIO_OUT/answers"
}

# usage: ask COMMAND ARGUMENT...; the first is the object and the verb, then perhaps "@BUS".
ask() {
	# shellcheck disable=SC2086
	rioctl -j ${1%@*} "${@:2}" >answer || fail "rioctl $*" "$(<answer)"
	keep "$1" answer
}

refused() {
	! rioctl -j "$@" >answer || fail "rioctl $* was not refused"
	keep failure answer
}

# usage: ask_slowly WORDS COMMAND ARGUMENT...
ask_slowly() {
	on_terminal "rioctl -j ${2%@*} ${*:3} >answer" || fail "rioctl ${*:2}" "$(<answer)"
	like "$2 shows progress, and erases it" "$screen" \
		$'\r''\[[# ]{20}\] +[0-9]+%  '"$1.*"$'\r +\r$'
	keep "$2" answer
}

cat >>plant.ini <<-EOF
	$(section 'rack spare' link=trunk address=63 inputs=2 outputs=1)
	$(section 'link other' bus=devicenet role=adapter device=vcan0)
	$(section 'rack twin' link=other address=0 vendor=7 serial=0x77)
EOF
fetch script
start_wire cable "$tmp/scanner" "$tmp/field"
start_wire modem "$tmp/scada" "$tmp/plc"
add_vcan vcan0
ask apply gateway.ini 2>/dev/null
must rioctl wait dnet
start_riod plant plant.ini
start_riod gateway gateway.ini
must rioctl wait filler conveyor axis pump table --timeout 60s

ask --version
ask help drive move
ask check gateway.ini
ask showconf
ask metrics
ask monitor --initial --timeout 0 filler
ask top filler conveyor --interval 200ms
ask complete -- li
ask capture line1 line1.pcap --count 4
ask decode line1.pcap
ask 'link list'
ask 'link show' line1
ask 'link mode' line1
ask 'link indicators' dnet
ask 'link files@rio' line1
ask 'link files@devicenet' dnet
ask 'link gfile' gateway.ini
ask 'link racks' slc 0x2020 0xa182 0xa78e 0x2192 0x61be
ask 'rack list'
ask 'rack show' sim-axis
ask 'rack read' filler
ask 'rack btw' filler 3/0 1 2
ask 'rack btr' filler 3/0 2
ask 'rack blocks' filler
ask 'cip get' axis 1 1 7
refused cip get axis 1 1 99
rioctl -j doctor >answer
keep doctor answer

ask 'drive list' dnet
ask 'drive status' axis
ask 'drive stop' axis
ask 'drive get' axis 174
ask 'drive diagnostics' conveyor
ask_slowly reading 'drive params' pump
ask_slowly reading 'drive backup' pump pump.backup
ask 'drive set' pump 23.12 1.5
ask_slowly comparing 'drive diff' pump pump.backup
ask_slowly '.*writing' 'drive restore' pump pump.backup
ask 'eds list'
ask 'eds show' ultra100
ask_slowly uploading 'eds upload' axis

ask 'df1 read' scada 1 N7:0
ask 'df1 status' scada 1
ask 'df1 echo' scada 1
ask 'df1 analyze' scada --count 3
ask 'df1 port' scada
ask 'df1 port' plc-port
ask 'df1 commands' scada
ask 'df1 slaves' scada
ask 'database show' table
ask 'database status' table
ask 'database block' table 3002

ask_slowly 'looking for racks' 'link discover@rio' line1
ask_slowly 'looking for nodes' 'link discover@devicenet' dnet
ask_slowly 'looking for stations at 19200' 'link discover@df1' scada --stations 0-2
ask_slowly 'listening for devices' 'link discover@enip' eth
ask 'link unconfigured' dnet
ask 'link faulted' dnet
ask 'link commission' dnet 63 9

cut_wire cable
must wait_until node_is sim-conveyor state offline
mend_wire cable
must wait_until drive_is conveyor faulted true
ask 'drive faults' conveyor

rioctl link discover eth >found.ini 2>errors
check "EtherNet/IP's discovery prints a configuration too" exits 0 '1 link, 1 node' \
	rioctl check found.ini
is "and no progress without a terminal" "$(<errors)" ""
check "every bus has indicators" json_is .comm green rioctl -j link indicators eth
on_terminal rioctl rack list line1
like "a state has its colour on a terminal" "$screen" $'\e\\[32monline'
for setting in NO_COLOR=1 TERM=dumb; do
	on_terminal $setting rioctl rack list line1
	is "but not with $setting" "${screen//[^$'\e']/}" ""
done
check "nor in a pipe" exits 0 $'^[^\e]*$' rioctl rack list line1
check "monitor warns of a name that is not there" exits 0 "no 'filer' yet; did you mean 'filler'" \
	rioctl monitor filer --timeout 0
check "a mistyped link is named, whichever bus's option follows" exits 2 "did you mean 'scada'" \
	rioctl link discover scda --stations 1
check "a mistyped choice gets a suggestion" exits 1 "did you mean 'Fault'" \
	rioctl drive set conveyor 10 Fualt --port 5
finish
