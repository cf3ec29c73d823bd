# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Compares what a command prints with a list of selftests/released/. It follows tap.sh.

export LC_ALL=C
released=$RIO_TOP/selftests/released

# usage: pin NAME COMMAND...; leaves the sorted lines in $tmp/now.
# shellcheck disable=SC2154
pin() {
	local kept=$released/$1.txt

	"${@:2}" >"$tmp/now" || bail "failed: ${*:2}"
	sort -u -o "$tmp/now" "$tmp/now"
	[ -z "${RIO_RECORD:-}" ] || sort -u -o "$kept" "$kept" "$tmp/now"
	is "$1: nothing has changed or gone" "$(comm -23 "$kept" "$tmp/now")" ""
	is "$1: all that is new has been recorded" "$(comm -13 "$kept" "$tmp/now")" ""
}
