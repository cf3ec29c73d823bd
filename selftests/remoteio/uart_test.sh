#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Two 16550s, which have no RS-485 mode of their own, and the module's line discipline number.
# rio-test: uart
. "$RIO_TOP/selftests/remoteio/common.sh"

rts_is() {
	local line

	line=$(grep "^$1:" /proc/tty/driver/serial)
	[[ $line = *RTS* && $2 = up || $line != *RTS* && $2 = down ]]
}

must modprobe -r rio
check "another's discipline number is refused" exits 1 "busy" modprobe rio ldisc=27
must modprobe rio ldisc=28

{
	link field adapter /dev/ttyS2 "baud = 115200" "rs485 = yes"
	rack sim field 0/0 full "blocks = 3/1" "backend = loopback"
} >"$tmp/plant.ini"
{
	link line scanner /dev/ttyS1 "baud = 115200" "rs485 = inverted" "mode = run"
	rack rack line 0/0 full
} >"$tmp/gateway.ini"
start_riod plant "$tmp/plant.ini"
check "an idle port has its driver off" rts_is 2 down
must rioctl apply "$tmp/gateway.ini"
must rioctl rack write rack 0 0x7e7d 0x1311 0x0d0a 0x00ff
eventually "flags and control characters come back" \
	inputs_are rack "[32381,4881,3338,255,0,0,0,0]"
eventually "and so does a block transfer" block_comes_back rack 3/1 64
eventually "RTS is raised to send" rts_is 2 up
must rioctl rack inhibit rack
eventually "and dropped afterwards" rts_is 2 down
eventually "or the other way round" rts_is 1 up

check "a port has only one link" exits 1 "already the port" \
	rioctl link add other bus=rio role=monitor device=/dev/ttyS1
must rioctl link del line
check "an inverted driver stays off when the link has gone" rts_is 1 up
check "a speed that the UART lacks is refused" exits 2 "cannot run at 230400" \
	rioctl link add line bus=rio role=scanner device=/dev/ttyS1 baud=230400
stop plant
rioctl link del field 2>/dev/null
check "the module unloads afterwards" modprobe -r rio
must modprobe rio
finish
