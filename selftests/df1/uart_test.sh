#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rio-test: uart
# DF1 on a real UART driver, with a character format and modem lines.
. "$RIO_TOP/selftests/df1/common.sh"

LINE=('duplex = half' 'baud = 14400' 'parity = even' 'stop-bits = 2' 'rts-on-delay = 40ms'
	'rts-off-delay = 2ms' 'ack-timeout = 2s' 'timeout = 10s')
{
	echo '[database plant]'
	section slave slave /dev/ttyS2 "${LINE[@]}" 'database = plant'
} >"$tmp/slave.ini"
start_riod slave --watchdog 30s "$tmp/slave.ini"
add_link master master /dev/ttyS1 "${LINE[@]}"

check "the port has the format" exits 0 ' parenb -parodd .*cs8 .* cstopb' \
	sh -c 'stty -aF /dev/ttyS1 | xargs echo ""'
must rioctl df1 write master 1 N7:0 $(seq 100)
check "a hundred words come back" reads "[$(seq -s, 100)]" master 1 N7:0 100
check "each of an echo's four frames waits after RTS" \
	json_between .round_trip 0.16 30 rioctl -j df1 echo master 1
finish
