#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What rioctl and riod do without the module: help, usage and checking files.

. "$RIO_TOP/selftests/lib/tap.sh"

cd "$tmp" || exit 1

every_command_has_help() {
	local object verb

	while read -r object verb; do
		exits 0 "^Usage: rioctl $object" rioctl "$object" ${verb:+"$verb"} help || return
		exits 0 "^Usage: rioctl" rioctl "$object" --help || return
	done < <(rioctl -j help | jq -r '.[] | "\(.object) \(.verb // "")"')
}

check "there is help at every level" every_command_has_help
check "no command is bad usage" exits 1 "^Usage" rioctl
check "rioctl has a version" exits 0 "^rioctl [0-9]" rioctl --version
check "so has riod" exits 0 "^riod [0-9]" riod --version
check "riod needs a file" exits 1 usage riod
check "and a sane watchdog" exits 1 "100ms to 60s" riod --watchdog 1ms file
check "an object gets a suggestion" exits 1 "did you mean 'drive'" rioctl dirve start x
check "so does a verb" exits 1 "did you mean 'start'" rioctl drive strat x
check "and an option" exits 1 "did you mean '--timeout'" rioctl wait x --timeuot 1s
check "so does one that any command takes" exits 1 "did you mean '--json'" rioctl --jsno link list
check "a verb alone gets its object" exits 1 "did you mean 'drive start'" rioctl start x
check "as does one with the wrong object" exits 1 "did you mean 'drive stop'" rioctl rack stop x
check "an unfinished command is a failure in JSON" json_is .errno EINVAL rioctl -j cip
check "a data sheet's name gets one" exits 1 "did you mean 'ultra100'" rioctl eds show utlra100
check "and an option of riod's" exits 1 "did you mean '--watchdog'" riod --wacthdog=1s file
check "a missing argument shows the usage" exits 1 "drive speed NAME SPEED" rioctl drive speed x
check "an option needs its value" exits 1 "needs a value" rioctl wait x --timeout
check "a time needs its unit" exits 1 "needs a unit" rioctl wait x --timeout=5
check "a negative number is no option" exits 2 "no such" rioctl drive speed absent -450rpm
check "a failure is JSON with -j" json_is .error 2 rioctl rack read absent -j
check "odd bytes stay text in JSON" exits 2 '\\u001b\[1m\\"ÿ' rioctl -j rack read $'\e[1m"\xff'
check "and on a terminal" exits 2 '\\x1b\[1m' rioctl rack read $'\e[1m'
check "a full disk is an error" exits 2 "cannot write" sh -c 'rioctl help >/dev/full'

printf '%s\n' "[link a]" "bus = rio" "role = scanner" "device = tty" "baud = 115200" \
	"[rack r]" "link = a" "address = 1/0" "size = 1/2" >plain.ini
sed 's/115200/115,2K ; µ/; s/^/  /; s/$/\r/; s/bus = rio/BUS=Rio/' plain.ini >typed.txt
iconv -f UTF-8 -t UTF-16 typed.txt >utf16.ini
iconv -f UTF-8 -t CP1252 typed.txt >windows.ini
plain=$(rioctl -j check plain.ini)
is "check counts what it found" "$(json .node_count <<<"$plain")" 1
check "a file from Notepad means the same" prints "$plain" rioctl -j check utf16.ini
check "so does one in Windows-1252" prints "$plain" rioctl -j check windows.ini
check "a missing file is a bad file" exits 1 "absent.ini: No such file" rioctl check absent.ini
echo "sise = 1/4" >>plain.ini
check "apply finds a mistake without the module" exits 1 "plain.ini:10: .*'size'" \
	rioctl apply plain.ini

for name in plant gateway valves gfile; do
	if [ -n "${RIO_SHARED:-}" ]; then
		check "$name.ini is right" rioctl check "$RIO_SHARED/examples/$name.ini"
	else
		skip "$name.ini is right" "the reference files are absent"
	fi
done
finish
