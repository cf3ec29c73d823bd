#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rioctl's parameter commands and backups, and values across a restart of riod.

# shellcheck source=selftests/powerflex/plant.sh
. "$RIO_TOP/selftests/powerflex/plant.sh"

# usage: restart_plant [COMMAND...], which runs while riod is gone
restart_plant() {
	stop plant KILL
	must wait_until exits 2 . rioctl drive get conveyor 1
	must wait_until exits 2 . rioctl drive get axis 1
	"$@"
	start_plant
	must rioctl wait conveyor axis --timeout 30s
}

add_vcan vcan0
cat >>"$tmp/plant.ini" <<END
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
END
cat >>"$tmp/gateway.ini" <<END
[link dnet]
bus = devicenet
role = scanner
device = vcan0
address = 0
[drive axis]
link = dnet
address = 20
profile = ultra100
END
drives+=(axis)
add_drive conveyor 1/0 1/2 70
start_all

check "set takes units" prints "41 Motor NP Volts = 230.0 VAC (raw 2300)" \
	rioctl drive set conveyor 41 230.0
check "get by name" json_is .value 230 rioctl -j drive get conveyor motor-np-volts
check "get by number" json_is .name "Motor NP Volts" rioctl -j drive get conveyor 41
check "a raw value is not taken for one" exits 2 "0.0 to 600.0 VAC.*230.0 VAC, add --raw" \
	rioctl drive set conveyor 41 2300
check "--raw takes it" json_is .value 208 rioctl -j drive set conveyor 41 2080 --raw
check "a refusal has the device's code" json_is .error 14 rioctl -j drive set conveyor 1 5
check "a wrong name is bad usage" exits 1 "did you mean" rioctl drive get axis "Motr ID"
check "a port's choice by name" json_is .raw 1 \
	rioctl -j drive set conveyor "Comm Flt Action" stop --port 5
check "an empty port" exits 2 "nothing answers" rioctl drive get conveyor 1 --port 2
check "params lists the adapter's 27" json_is '.|length' 27 rioctl -j drive params conveyor --port 5
must rioctl drive set conveyor 140 9.9 --volatile
check "an Ultra 100 takes units too" json_is .raw $((250 << 16)) \
	rioctl -j drive set axis "Homing Velocity" 250rpm
check "and has no faults" json_is '.faults|length' 0 rioctl -j drive faults axis
must rioctl drive set axis "Motor ID" 7

restart_plant
check "a drive's value outlasts riod" raw_is conveyor 2080 41
check "and an adapter's" raw_is conveyor 1 10 --port 5
check "but not a volatile one" raw_is conveyor 40 140

check "backup of a PowerFlex" prints "" rioctl drive backup conveyor "$tmp/conveyor.txt"
check "it is readable" grep -q "^param.0.41 = 2080 .*Motor NP Volts: 208.0 VAC" "$tmp/conveyor.txt"
check "backup of an Ultra 100" rioctl drive backup axis "$tmp/axis.txt"
check "a backup of one is no good for the other" exits 1 "profile ultra100" \
	rioctl drive restore conveyor "$tmp/axis.txt"

restart_plant rm -r "$tmp/state"
check "diff finds what a new drive lacks" exits 0 "Motor NP Volts +differs +460.0 VAC +208.0 VAC" \
	rioctl drive diff conveyor "$tmp/conveyor.txt" --port 0
check "restore writes just that" json_is '.|length' 2 \
	rioctl -j drive restore conveyor "$tmp/conveyor.txt"
check "to the drive" raw_is conveyor 2080 41
check "and its adapter" prints "" rioctl drive diff conveyor "$tmp/conveyor.txt" --port 5
check "restore of an Ultra 100, through its restart" json_is '.|length' 2 \
	rioctl -j drive restore axis "$tmp/axis.txt"
check "after which nothing differs" prints "" rioctl drive diff axis "$tmp/axis.txt"

printf '%s\n' "format = rio-backup" "version = 1" "profile = powerflex" "identity.0 = 0x90" \
	"param.0.41 = 6001" "param.0.140 = 77" end >"$tmp/odd.txt"
check "another model's backup is refused" exits 2 "force" rioctl drive restore conveyor "$tmp/odd.txt"
check "a refused value is named" exits 2 "Motor NP Volts +refused.*1 value could not" \
	rioctl drive restore conveyor "$tmp/odd.txt" --force
check "and the rest is written" raw_is conveyor 77 140

printf '%s\n' "[File]" 'DescText = "x";' "[Device]" "VendCode = 1; ProdType = 115; ProdCode = 9;" \
	'MajRev = 2; MinRev = 1; ProdName = "x";' "[Params]" \
	'Param1 = 0, 6, "20 0F 24 0B 30 01", 0, 0xC7, 2, "Motor", "", "";' >"$tmp/own.eds"
sed -i 's/^\[drive axis\]/[rack axis]/; s/^profile = ultra100/eds = own.eds/' "$tmp/gateway.ini"
must rioctl apply "$tmp/gateway.ini"
eventually "a rack's parameter is read at its EDS's link path" raw_is axis 7 motor
check "and one that the EDS lacks describes itself" json_is .value 250 rioctl -j drive get axis 182

stop plant
echo "format = rio-state" >"$tmp/state/sim-conveyor.powerflex70.state"
check "riod will not start over a damaged state file" exits 1 "cut short" \
	riod --state "$tmp/state" "$tmp/plant.ini"

finish
