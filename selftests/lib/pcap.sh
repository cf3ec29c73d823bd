# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Capture files from literal bytes, and Wireshark's view of them.

# usage: bytes HEX...; spaces do not matter.
bytes() {
	local hex="$*"

	hex=${hex//[[:space:]]/}
	printf '%b' "${hex//??/\\x&}"
}

# usage: pcap LINK-TYPE PACKET...; the packets are a second apart, from 2001-09-09T01:46:41Z.
pcap() {
	local packet second=1000000000

	bytes a1b2c3d4 0002 0004 00000000 00000000 00040000 "$(printf %08x "$1")"
	for packet in "${@:2}"; do
		packet=${packet//[[:space:]]/}
		printf -v packet '%08x0001e240%08x%08x%s' $((++second)) $((${#packet} / 2)) \
			$((${#packet} / 2)) "$packet"
		bytes "$packet"
	done
}

# usage: dissect FILE ARGUMENT...; with our dissector alone, whatever is installed.
dissect() {
	HOME=/nonexistent tshark -X "lua_script:$RIO_TOP/tools/wireshark/rio.lua" -r "$@" 2>/dev/null
}
