#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Wireshark's reading of what the adapter sent.
. "$RIO_TOP/selftests/lib/tap.sh"

tshark -r "$RIO_OUT/adapter.log" -d can.subdissector,devicenet -T fields -E separator=, \
	-e _ws.malformed -e devicenet.can_id -e devicenet.dup_mac_id.vendor \
	-e devicenet.dup_mac_id.serial_number \
	-e devicenet.open_message.actual_body_format -e devicenet.connection_id \
	>"$tmp/fields" 2>"$tmp/tshark.log"

check "it is all DeviceNet" [ "$(grep -c '^,0x' "$tmp/fields")" -gt 100 ]
is "nothing is malformed" "$(grep -vc '^,0x' "$tmp/fields")" 0
check "the duplicate check has our identity" grep -q '^,0x044f,0x1234,0x00002345,' "$tmp/fields"
check "the UCMM grants 16/16 and instance 6" grep -q '^,0x0749,,,2,6$' "$tmp/fields"
finish
