# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Wireshark's view of a test's capture.
. "$RIO_TOP/selftests/lib/tap.sh"

# An ICMP error quotes only the start of a packet.
dissect() {
	tshark -r "$RIO_OUT/wire.pcap" -Y "!icmp && ($1)" "${@:2}" 2>/dev/null
}

# usage: well_formed FIELD=VALUE..., each of which the capture must hold.
well_formed() {
	local fields=() wanted seen

	for wanted; do
		fields+=(-e "${wanted%=*}")
	done
	seen=$(dissect frame -T json "${fields[@]}" |
		jq -r '.[]._source.layers | to_entries[] | "\(.key)=\(.value[])"' | sort -u)
	for wanted; do
		check "tshark sees $wanted" grep -qxF "$wanted" <<<"$seen"
	done
	is "no frame is malformed" "$(dissect '_ws.malformed || _ws.expert.severity >= error ||
		_ws.expert.group == "Malformed" || _ws.expert.group == "Protocol"' | head)" ""
}
