# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A Remote I/O link with simulated PowerFlex drives at its far end.

# shellcheck source=selftests/lib/tap.sh
. "$RIO_TOP/selftests/lib/tap.sh"

cat >"$tmp/plant.ini" <<END
[link field]
bus = rio
role = adapter
device = /run/field
baud = 115200
END

cat >"$tmp/gateway.ini" <<END
[link line]
bus = rio
role = scanner
device = /run/scanner
baud = 115200
END

drives=()

# usage: add_drive NAME ADDRESS SIZE FAMILY [LINE...], with more lines for the simulated side
add_drive() {
	local common=("address = $2" "size = $3" "profile = powerflex" "family = $4")

	printf '%s\n' "[drive sim-$1]" "link = field" "backend = motor" "${common[@]}" "${@:5}" \
		>>"$tmp/plant.ini"
	printf '%s\n' "[drive $1]" "link = line" "${common[@]}" >>"$tmp/gateway.ini"
	drives+=("$1")
}

start_plant() {
	mkdir -p "$tmp/state"
	start_riod plant --state "$tmp/state" "$tmp/plant.ini"
}

start_all() {
	start_wire cable /run/scanner /run/field
	start_plant
	must rioctl apply "$tmp/gateway.ini"
	must rioctl wait "${drives[@]}" --timeout 30s
}

# usage: btw NAME LENGTH WORD..., which zeros fill up
btw() {
	local words=("${@:3}")

	while [ ${#words[@]} -lt "$2" ]; do
		words+=(0)
	done
	rioctl rack btw "$1" 0/0 "${words[@]}"
}

# usage: btr_is NAME LENGTH WORD..., likewise
btr_is() {
	local words=() word

	for word in "${@:3}"; do
		words+=($((word)))
	done
	while [ ${#words[@]} -lt "$2" ]; do
		words+=(0)
	done
	json_is .words "[$(IFS=,; echo "${words[*]}")]" rioctl -j rack btr "$1" 0/0 "$2"
}

# usage: turns NAME LOW HIGH
turns() {
	json_between .speed "$2" "$3" rioctl -j drive status "$1"
}

# usage: raw_is NAME RAW PARAM [OPTION...]
raw_is() {
	json_is .raw "$2" rioctl -j drive get "$1" "${@:3}"
}
