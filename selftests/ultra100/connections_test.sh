#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The simulated Ultra 100 on connections other than the poll: explicit, and change of state.
. "$RIO_TOP/selftests/lib/tap.sh"

# A scanner in program, with these keys for its node.
scan()
{
	printf '%s\n' "[link dnet]" "bus = devicenet" "role = scanner" "device = vcan0" \
		"[rack axis]" "link = dnet" "address = 20" "$@" >"$tmp/gateway.ini"
	must rioctl apply "$tmp/gateway.ini"
	must rioctl wait axis
}

# BYTE VALUE, of the status that the drive itself has or that the scanner last heard.
has()
{
	json_is ".inputs[$1]" "$2" rioctl -j rack read sim-axis
}

heard()
{
	json_is ".inputs[$1]" "$2" rioctl -j rack read axis
}

add_vcan vcan0
start_riod plant "$RIO_TOP/selftests/ultra100/plant.ini"

scan
check "an explicit message may command it while the scanner idles" \
	rioctl cip set axis 4 3 3 0x00 0x80
eventually "it is enabled" has 3 128
must rioctl link del dnet
eventually "the end of that connection disables it" has 3 0
check "with a fault" grep -q "fault 14" "$tmp/plant.log"

scan "connection = cos" "heartbeat = 30s"
must rioctl cip set axis 0x0f 177 1 1
check "change of state carries the status alone" \
	json_is '.inputs|length' 4 rioctl -j rack read axis
eventually "the reset is heard" heard 1 129
must rioctl cip set axis 0x0f 5 1 0 0 0 0x80
must rioctl link mode dnet run
must rioctl rack write axis 0 0x40 0x00
eventually "the drive selects a preset" has 2 64
must rioctl cip get axis 0x0f 6 1
check "which the mask keeps quiet" heard 2 0
must rioctl rack write axis 0 0x40 0x80
eventually "until a bit that counts changes" heard 2 64
finish
