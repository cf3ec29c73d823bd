#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The reference bridge.ini, as it is, on top of the reference gateway.ini.
. "$RIO_TOP/selftests/gateway/common.sh"

need_shared
start_plant "$RIO_SHARED/examples"
start_riod bridge "$RIO_SHARED/examples/bridge.ini"
start_riod controller "$RIO_SHARED/examples/abb-scanner.ini"
must rioctl wait pump --timeout 30s
must rioctl link mode eth run
must rioctl drive speed pump 900rpm
check "the controller starts the PowerFlex" rioctl drive start pump
eventually "at 30 Hz" speed_near conveyor 30
eventually "and sees 900 rpm" speed_near pump 900
is "the route 3,20 reaches the Ultra 100" "$(route 127.0.0.2 3 14 0e 03 20 03 24 01 30 01)" \
	"8e 00 00 00 14"
stop bridge KILL
eventually "without riod, the kernel stops it" drive_is conveyor running false
finish
