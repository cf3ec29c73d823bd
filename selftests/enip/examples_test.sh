#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The example files, as they are, in plain emulation.
# rio-test: realtime

# shellcheck source=selftests/enip/plant.sh
. "$RIO_TOP/selftests/enip/plant.sh"

examples=Documentation/examples
[ -z "${RIO_SHARED:-}" ] || examples=$RIO_SHARED/examples
start_riod field "$examples/abb-drive.ini"
start_riod gateway "$examples/abb-scanner.ini"
check "the drive comes online" rioctl wait pump
check "it cannot start in program" exits 2 run rioctl drive start pump
must rioctl link mode eth run
check "the example program runs it" prints \
	$'running at 450.0 rpm\nparameter 5102 is 100\nstopped' run-drive /dev/rio/pump 450 5102
finish
