# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
. "$RIO_TOP/selftests/lib/tap.sh"

# link NAME ROLE DEVICE [LINE...] and rack NAME LINK ADDRESS SIZE [LINE...] print a section.
link() {
	printf '%s\n' "[link $1]" "bus = rio" "role = $2" "device = $3" "${@:4}"
}

rack() {
	printf '%s\n' "[rack $1]" "link = $2" "address = $3" "size = $4" "${@:5}"
}

state_is() {
	json_is .state "$2" rioctl -j rack read "$1"
}

inputs_are() {
	json_is .inputs "$2" rioctl -j rack read "$1"
}

# The words 1 to COUNT, written to a slot, come back.
block_comes_back() {
	local words

	mapfile -t words < <(seq "$3")
	rioctl rack btw "$1" "$2" "${words[@]}" &&
		json_is .words "[$(seq -s, "$3")]" rioctl -j rack btr "$1" "$2" "$3"
}

counter() {
	rioctl -j "$1" show "$2" | json ".counters.$3"
}
