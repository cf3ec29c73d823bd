#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rio-test: realtime
# The demo, as "make demo" runs it, with its DeviceNet traffic kept for tshark.
. "$RIO_TOP/selftests/lib/tap.sh"

add_vcan vcan0
start capture candump -L vcan0
check "the demo runs to its end" exits 0 "That is all" "$RIO_TOP/selftests/vm/demo.sh"
stop capture
cp "$tmp/capture.log" "$RIO_OUT/demo.log"
finish
