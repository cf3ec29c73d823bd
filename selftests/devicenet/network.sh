# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the DeviceNet tests share. Keys are given as KEY=VALUE.
. "$RIO_TOP/selftests/lib/tap.sh"

section() {
	printf '[%s %s]\n' "$1" "$2"
	printf '%s\n' "${@:3}"
}

link() {
	section link "$1" bus=devicenet "role=$2" "device=$3" "${@:4}"
}

rack() {
	section rack "$1" "link=$2" "address=$3" "${@:4}"
}

drive() {
	section drive "$1" "link=$2" "address=$3" profile=ultra100 "${@:4}"
}

apply() {
	cat >"$tmp/apply.ini"
	must rioctl apply "$tmp/apply.ini" >/dev/null
}

# shows NAME PATH VALUE
shows() {
	json_is "$2" "$3" rioctl -j rack show "$1"
}

link_shows() {
	json_is "$2" "$3" rioctl -j link show "$1"
}

reads() {
	json_is "$2" "$3" rioctl -j rack read "$1"
}

on_the_bus() {
	must wait_until shows "$1" .reason no-scanner
}
