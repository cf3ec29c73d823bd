# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the tests of faults share.
. "$RIO_TOP/selftests/lib/tap.sh"

# usage: section FILE 'KIND NAME' KEY=VALUE...
section() {
	printf '%s\n' "[$2]" "${@:3}" >>"$tmp/$1.ini"
}

# usage: start_relay SEED LOST REPEATED; joins the interfaces "near" and "far".
start_relay() {
	add_vcan near
	add_vcan far
	start_ready relay canrelay near far "$@"
}
