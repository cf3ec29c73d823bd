#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# More clients than a node routes messages for, all asking a DF1 station that does not answer.
# rio-test: once
. "$RIO_TOP/selftests/gateway/common.sh"

limit=64
read_n7=(4b 02 20 67 24 01 07 34 12 01 02 03 04 0f 00 55 66 a2 02 07 89 00 00)
no_reply="cb 00 01 01 04 02"

cat >"$tmp/gateway.ini" <<EOF
[link serial]
bus = df1
role = master
device = /run/a
timeout = 10s

[link uplink]
bus = enip
role = adapter
sessions = 100
[rack eni]
link = uplink
address = 127.0.0.2
pccc = serial
pccc-station = 5
EOF
start_wire cable /run/a /run/b
start_riod gateway "$tmp/gateway.ini"

declare -A handles
for ((i = 0; i < limit; i++)); do
	exec {client}<>/dev/tcp/127.0.0.2/44818
	handles[$client]=$(register "$client")
done
for client in "${!handles[@]}"; do
	request "$client" "${handles[$client]}" "${read_n7[@]}"
done

is "one more is refused" "$(ask 127.0.0.2 "${read_n7[@]}")" "cb 00 02 00"
like "the node still answers for itself" "$(ask 127.0.0.2 0e 03 20 01 24 01 30 01)" "^8e 00 00 00"
is "each of the $limit was taken, and timed out" \
	"$(for client in "${!handles[@]}"; do response "$client"; done | sort -u)" "$no_reply"
is "and then there is room again" "$(ask 127.0.0.2 "${read_n7[@]}")" "$no_reply"
finish
