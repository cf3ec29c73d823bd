# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the gateway's tests share.
. "$RIO_TOP/selftests/lib/tap.sh"

# shellcheck disable=SC2034
examples=$RIO_TOP/Documentation/examples

# start_plant FOLDER: its plant.ini, scanned by its gateway.ini, in run.
start_plant() {
	start_wire cable /run/wire/scanner /run/wire/field
	add_vcan vcan0
	start_riod plant "$1/plant.ini"
	must rioctl apply "$1/gateway.ini" >/dev/null
	must rioctl wait filler conveyor axis --timeout 30s
	must rioctl link mode line1 run
	must rioctl link mode dnet run
}

reload() {
	: >"$tmp/$1.log"
	send_signal "$1" HUP
	must wait_until grep -qx reloaded "$tmp/$1.log"
}

inputs_are() {
	json_is .inputs "$2" rioctl -j rack read "$1"
}

state_is() {
	json_is ".[name=$1].state" "$2" rioctl -j rack list
}

drive_is() {
	json_is ".$2" "$3" rioctl -j drive status "$1"
}

speed_near() {
	json_between .speed "$(($2 - 1))" "$(($2 + 1))" rioctl -j drive status "$1"
}

send_hex() {
	printf '%b' "$(printf '\\x%s' "$@")"
}

read_hex() {
	dd bs=1 count="$1" status=none | od -An -v -tx1 | xargs
}

# ask HOST BYTE...: one unconnected request on a session of its own. Prints the response's bytes.
ask() {
	local size=$(($# - 1)) zeros=(0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0) header

	{
		send_hex 65 0 4 0 0 0 0 0 "${zeros[@]}" 1 0 0 0 >&3
		read -ra header <<<"$(read_hex 28 <&3)"
		send_hex 6f 0 "$(printf %x $((size + 16)))" 0 "${header[@]:4:4}" "${zeros[@]}" \
			0 0 0 0 0 0 2 0 0 0 0 0 b2 0 "$(printf %x $size)" 0 "${@:2}" >&3
		read -ra header <<<"$(read_hex 40 <&3)"
		read_hex $((0x${header[38]})) <&3
	} 3<>"/dev/tcp/$1/44818"
}

# route HOST PORT ADDRESS BYTE...: the same, inside an Unconnected_Send.
route() {
	local request=("${@:4}")

	((${#request[@]} % 2 == 0)) || request+=(0)
	ask "$1" 52 02 20 06 24 01 07 e9 "$(printf %x $(($# - 3)))" 0 "${request[@]}" 1 0 "$2" "$3"
}
