#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The reference configurations, exactly as they are.
. "$RIO_TOP/selftests/df1/common.sh"
need_shared

mkdir -p /run/wire
start_wire scada /run/wire/scada /run/wire/host
start_wire radio /run/wire/radio /run/wire/five
start_riod slave "$RIO_SHARED/examples/df1-slave.ini"
add_link host master /run/wire/host

must rioctl df1 write host 1 N8:0 11 12
check "a station's write is an input" json_is '.inputs[201]' 12 rioctl -j rack read plant
check "and an output" json_is '.outputs[201]' 12 rioctl -j rack read plant
check "of 10,000 words" json_is '.inputs|length' 10000 rioctl -j rack read plant
must rioctl rack write plant 405 13
check "an application's write is in the files" reads '[13]' host 1 N9:5

{
	echo '[database remote]'
	section five slave /run/wire/five 'duplex = half' 'check = bcc' 'address = 5' \
		'database = remote'
} >"$tmp/five.ini"
start_riod five "$tmp/five.ini"
start_riod master "$RIO_SHARED/examples/df1-master.ini"
must rioctl rack write polled 100 7 8
must rioctl rack write remote 0 1 2 3
eventually "the master reads in program mode" holds polled 0 '[1,2,3]'
check "and does not write" holds remote 20 '[0,0]'
must rioctl link mode radio run
eventually "until it is put in run" holds remote 20 '[7,8]'
finish
