#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Wireshark's view of the demo's DeviceNet traffic.
. "$RIO_TOP/selftests/lib/tap.sh"

count() {
	tshark -r "$RIO_OUT/demo.log" -d can.subdissector,devicenet -Y "$1" 2>/dev/null | wc -l
}

check "tshark reads the capture as DeviceNet" [ "$(count devicenet)" -gt 100 ]
is "every frame is DeviceNet" "$(count '!devicenet')" 0
is "no frame is malformed" "$(count '_ws.malformed || _ws.expert.severity >= error')" 0
finish
