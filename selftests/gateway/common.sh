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
	local escaped

	printf -v escaped '\\x%s' "$@"
	printf '%b' "$escaped"
}

read_hex() {
	dd bs=1 count="$1" status=none | od -An -v -tx1 | xargs
}

zeros=(0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0)

# register FD: prints the handle of a new session.
register() {
	local header

	send_hex 65 0 4 0 0 0 0 0 "${zeros[@]}" 1 0 0 0 >&"$1"
	read -ra header <<<"$(read_hex 28 <&"$1")"
	echo "${header[*]:4:4}"
}

# request FD HANDLE BYTE...
request() {
	local handle lengths

	read -ra handle <<<"$2"
	printf -v lengths '%x %x' $(($# + 14)) $(($# - 2))
	send_hex 6f 0 "${lengths% *}" 0 "${handle[@]}" "${zeros[@]}" \
		0 0 0 0 0 0 2 0 0 0 0 0 b2 0 "${lengths#* }" 0 "${@:3}" >&"$1"
}

# response FD: prints its bytes.
response() {
	local header

	read -ra header <<<"$(read_hex 40 <&"$1")"
	read_hex $((0x${header[38]})) <&"$1"
}

# ask HOST BYTE...: one unconnected request on a session of its own. Prints the response's bytes.
ask() {
	{
		request 3 "$(register 3)" "${@:2}"
		response 3
	} 3<>"/dev/tcp/$1/44818"
}

# route HOST PORT ADDRESS BYTE...: the same, inside an Unconnected_Send.
route() {
	local inner=("${@:4}")

	((${#inner[@]} % 2 == 0)) || inner+=(0)
	ask "$1" 52 02 20 06 24 01 07 e9 "$(printf %x $(($# - 3)))" 0 "${inner[@]}" 1 0 "$2" "$3"
}
