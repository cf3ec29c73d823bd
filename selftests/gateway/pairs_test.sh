#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rio-test: timeout=600
# Each of the three faces over each of the three drives, all at once.
#
#   plc-FACE-REAL --> face-FACE-REAL ~ port-FACE-REAL --> sim-REAL-FACE
. "$RIO_TOP/selftests/lib/tap.sh"

kinds=(pf ultra abb)
declare -A profile=([pf]=powerflex [ultra]=ultra100 [abb]=abb)
plcs=() sims=()

link() {
	printf '[link %s]\n' "$1"
	printf '%s\n' "${@:2}"
}

# links PREFIX ROLE CABLE CAN [ADDRESS]: one of each bus, named by the kind of drive on it.
links() {
	local scanner=()

	[ "$2" = adapter ] || scanner=("mode = run" "interscan = 30ms")
	link "$1-pf" "bus = rio" "role = $2" "device = $3" "baud = 230400" "${scanner[@]}"
	link "$1-ultra" "bus = devicenet" "role = $2" "device = $4" "${scanner[@]}" ${5:+"address = 0"}
	link "$1-abb" "bus = enip" "role = $2" "${scanner[@]:0:1}" "${5:-allow = 127.0.0.0/8}"
}

# place PREFIX KIND INDEX SUBNET
place() {
	echo "link = $1-$2"
	case $2 in
	pf) printf 'address = %s/0\nsize = 1/2\n' "$3" ;;
	ultra) echo "address = 2$3" ;;
	abb) echo "address = 127.0.$4.$3" ;;
	esac
	[[ $1-$2 != p*-abb ]] || echo "rpi = 60ms"
}

drive() {
	echo "[drive $1]"
	place "${@:2:4}"
	echo "profile = ${profile[$3]}"
	[ "$3" != abb ] || echo "protocol = odva"
	[ -z "${6:-}" ] || echo "backend = $6"
	[[ -z ${6:-} || $3 != ultra ]] || printf 'param.283 = 3\nparam.287 = 0xffff\n'
}

quick_ramps() {
	case $1 in
	pf) printf 'param.140 = 3\nparam.142 = 3\n' ;;
	ultra) echo "param.174 = 10000" ;;
	abb) printf 'param.23.12 = 300\nparam.23.13 = 300\n' ;;
	esac
}

controller() {
	echo "[rack $1]"
	place plc "$2" "$3" 2
	[ "$2" != abb ] ||
		printf 'inputs = 4\noutputs = 4\ninput-assembly = 71\noutput-assembly = 21\n'
}

cd "$tmp" || exit
links plc scanner /run/plc vcan1 "address = 127.0.0.4" >plc.ini
links face adapter /run/face vcan1 >gateway.ini
links port scanner /run/port vcan0 "address = 127.0.0.1" >>gateway.ini
links sim adapter /run/sim vcan0 >plant.ini
for f in 1 2 3; do
	for r in 1 2 3; do
		face=${kinds[f - 1]} real=${kinds[r - 1]}
		controller "plc-$face-$real" "$face" $r >>plc.ini
		drive "face-$face-$real" face "$face" $r 2 "port-$face-$real" >>gateway.ini
		drive "port-$face-$real" port "$real" $f 1 >>gateway.ini
		drive "sim-$real-$face" sim "$real" $f 1 motor >>plant.ini
		quick_ramps "$real" >>plant.ini
		plcs+=("plc-$face-$real") sims+=("sim-$real-$face")
	done
done

both() {
	plc "$1" "$2" "${plcs[@]}" "${sims[@]}"
}

run_all() {
	plc run "$1" "${plcs[@]}" && both await "$1"
}

# With the run bits still set. One reset clears a fault that is the face's, the drive's or both.
recovers() {
	must rioctl wait "${plcs[@]}" "${plcs[@]/plc/port}" --timeout 30s
	check "$1: its end restarts nothing" both stays stopped
	must plc reset "${plcs[@]}"
	check "$1: a reset clears every fault" both await idle
	check "$1: and restarts nothing" both stays idle
	must plc stop "${plcs[@]}"
	check "$1: a fresh start runs them" run_all 300
}

set_modes() {
	local kind

	for kind in "${kinds[@]}"; do
		must rioctl link mode "$1-$kind" "$2"
	done
}

add_vcan vcan0
add_vcan vcan1
start_wire plc-cable /run/plc /run/face
start_wire field-cable /run/port /run/sim
start_riod plant plant.ini
start_riod gateway --watchdog 1s gateway.ini
start_riod plc plc.ini
must rioctl wait "${plcs[@]}" "${plcs[@]/plc/port}" --timeout 30s
must plc stop "${plcs[@]}"

check "all nine stand ready" both await idle
check "start, at 300 rpm or 10 Hz" run_all 300
check "speed, to 900 rpm or 30 Hz" run_all 900
check "reverse" run_all -450
must plc stop "${plcs[@]}"
check "stop" both await idle
check "start again" run_all 300

for name in "${plcs[@]}"; do
	must rioctl drive stop "port-${name#plc-}"
done
check "anyone can stop the real drives, and the faces show it" both await idle
check "the run bits do not undo that" both stays idle
must plc stop "${plcs[@]}"
must run_all 300

# A drive whose scanner goes idle faults.
set_modes port program
check "fault: the real drives have faulted" plc await faulted "${sims[@]}"
set_modes port run
check "fault: the controllers see it" plc await faulted "${plcs[@]}"
recovers fault

set_modes plc program
check "idle controller: the real drives stop" plc await stopped "${sims[@]}"
set_modes plc run
check "idle controller: the faces have faulted" plc await faulted "${plcs[@]}"
recovers "idle controller"

cut_wire plc-cable
must ip link set vcan1 down
stop plc KILL
check "lost controller: the real drives stop" plc await stopped "${sims[@]}"
mend_wire plc-cable
must ip link set vcan1 up
start_riod plc plc.ini
check "lost controller: the faces have faulted" plc await faulted "${plcs[@]}"
recovers "lost controller"

send_signal plant STOP
check "lost drive: the controllers see a fault, and no speed" plc await faulted "${plcs[@]}"
send_signal plant CONT
must rioctl wait "${plcs[@]/plc/port}" --timeout 30s
check "lost drive: the real drives have stopped" plc await stopped "${sims[@]}"
recovers "lost drive"

send_signal gateway STOP
check "riod hangs: the real drives stop" plc await stopped "${sims[@]}"
check "riod hangs: the faces go silent" plc await offline "${plcs[@]}"
send_signal gateway CONT
recovers "riod hangs"

stop gateway KILL
check "riod dies: the real drives stop" plc await stopped "${sims[@]}"
check "riod dies: the faces go silent" plc await offline "${plcs[@]}"
start_riod gateway gateway.ini
recovers "riod dies"

printf '[rack spare]\nlink = face-pf\naddress = 7/0\nsize = 1/4\nbackend = loopback\n' >>gateway.ini
send_signal gateway HUP
must wait_until grep -qx reloaded "$tmp/gateway.log"
check "a reload that adds a rack leaves all nine running" both stays 300
finish
