# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
. "$RIO_TOP/selftests/lib/tap.sh"

# usage: section NAME ROLE DEVICE [LINE...]
section() {
	printf '%s\n' "[link $1]" 'bus = df1' "role = $2" "device = $3" "${@:4}"
}

# usage: add_link NAME ROLE DEVICE [LINE...]
add_link() {
	section "$@" >"$tmp/$1.ini"
	must rioctl apply "$tmp/$1.ini" >/dev/null
}

# usage: holds DATABASE REGISTER VALUES; as in "holds plant 100 [1,2]".
holds() {
	local commas=${3//[^,]/}

	json_is .values "$3" rioctl -j database show "$1" "$2" $((${#commas} + 1))
}

# usage: reads VALUES ARGUMENT...
reads() {
	json_is .values "$1" rioctl -j df1 read "${@:2}"
}

counter() {
	rioctl -j link show "$1" | json ".counters.$2"
}

reload() {
	: >"$tmp/$1.log"
	send_signal "$1" HUP
	must wait_until grep -q reloaded "$tmp/$1.log"
}
