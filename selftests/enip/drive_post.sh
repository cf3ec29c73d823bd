#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/enip/wire.sh
. "$RIO_TOP/selftests/enip/wire.sh"

well_formed enip.command=0x0063 enip.command=0x0070 cip.service=0xd4 cip.service=0xdb \
	cip.service=0x8a cip.service=0xce cip.cm.ext_status=0x0115 cip.32bitheader.run_idle=0x00000001 \
	cip.tcpip.ip_addr=127.0.0.2 "enip.lir.name=AC drive with FEIP-21"
finish
