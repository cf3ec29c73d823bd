#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck source=selftests/enip/wire.sh
. "$RIO_TOP/selftests/enip/wire.sh"

well_formed enip.dlr.frametype=0x02 enip.dlr.frametype=0x04 enip.dlr.lnknbrstatus.status=0x01 \
	arp.isprobe=1 arp.isannouncement=1 cip.dlr.network_status=0 ip.dst=239.192.1.32 \
	enip.dlr.sonumnodes=4
finish
