#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Wireshark reads what was captured, and finds in it what rioctl decode does.
. "$RIO_TOP/selftests/lib/tap.sh"
. "$RIO_TOP/selftests/lib/pcap.sh"

# usage: agree NAME FILTER FIELDS JQ
agree() {
	local file=$RIO_OUT/$1.pcap fields=() field theirs

	for field in frame.number $3; do
		fields+=(-e "$field")
	done
	theirs=$(dissect "$file" -d can.subdissector,devicenet -Y "$2" -T fields "${fields[@]}" |
		while read -ra fields; do
			printf '%d ' "${fields[@]}"
			echo
		done)
	is "$1: $3 of each frame" "${theirs:-nothing}" \
		"$("$RIO_TOP/build/bin/rioctl" -j decode "$file" | jq -r "$4 | join(\" \") + \" \"")"
}

agree rio remoteio 'rio.sent remoteio.number' \
	'select(.direction and .number) | [.frame, {sent: 1, received: 0}[.direction], .number]'
agree df1 pccc 'df1.source pccc.command pccc.transaction' \
	'select(.command) | [.frame, .source, .command, .transaction]'
agree devicenet 'devicenet.grp_msg3.id == 4 && devicenet.service == 0x0e' \
	'devicenet.src_mac_id devicenet.dest_mac_id' \
	'select(.kind == "request" and .service == 14) | [.frame, .source, .destination]'
agree enip 'cipio' 'enip.cpf.sai.connid enip.cpf.sai.seq' \
	'select(.sequence) | [.frame, .connection, .sequence]'
finish
