#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/enip/wire.sh
. "$RIO_TOP/selftests/enip/wire.sh"

well_formed cip.cm.ext_status=0x0128 cip.cm.ext128_size=42 cip.cm.ext_status=0x0119 \
	enip.sinaddr=239.192.1.32 ip.dsfield.dscp=47 cip.service=0x52 cip.pccc.cmd.code=0x0f \
	enip.lsr.servicename=Communications
finish
