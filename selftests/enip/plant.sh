# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the EtherNet/IP tests share.
. "$RIO_TOP/selftests/lib/tap.sh"

# usage: section FILE 'KIND NAME' KEY=VALUE...
section() {
	printf '%s\n' "[$2]" "${@:3}" >>"$tmp/$1.ini"
}

# usage: node_is NAME KEY VALUE
node_is() {
	json_is ".[name=$1].$2" "$3" rioctl -j rack list
}

drive_is() {
	json_is ".$2" "$3" rioctl -j drive status "$1"
}

# usage: attribute_is NAME CLASS INSTANCE ATTRIBUTE BYTES
attribute_is() {
	json_is .data "$5" rioctl -j cip get "${@:1:4}"
}

logged() {
	grep -q -- "$2" "$tmp/$1.log"
}
