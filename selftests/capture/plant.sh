# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A scanner and a device on each of the four buses.
. "$RIO_TOP/selftests/lib/tap.sh"

section() {
	printf '%s\n' "[$1]" "${@:2}"
}

{
	section 'link field' bus=rio role=adapter device=/run/field
	section 'rack sim-filler' link=field address=2/0 size=1/2 blocks=3/0 backend=loopback
	section 'link trunk' bus=devicenet role=adapter device=vcan0
	section 'rack sim-valves' link=trunk address=9 inputs=10 outputs=10 backend=loopback \
		'product-name=Valve manifold'
	section 'database plant'
	section 'link slave' bus=df1 role=slave device=/run/slave database=plant check=bcc
	section 'link field-eth' bus=enip role=adapter allow=127.0.0.1
	section 'rack sim-block' link=field-eth address=127.0.0.2 inputs=4 outputs=4 backend=loopback
	section 'link eth' bus=enip role=scanner address=127.0.0.1 mode=run
	section 'rack block' link=eth address=127.0.0.2 inputs=4 outputs=4 rpi=100ms timeout=2s
} >"$tmp/plant.ini"

{
	section 'link line' bus=rio role=scanner device=/run/line mode=run interscan=50ms
	section 'rack filler' link=line address=2/0 size=1/2
	section 'link dnet' bus=devicenet role=scanner device=vcan0 mode=run interscan=50ms
	section 'rack valves' link=dnet address=9 inputs=10 outputs=10
	section 'link master' bus=df1 role=master device=/run/master check=bcc
} >"$tmp/gateway.ini"

start_plant() {
	add_vcan vcan0
	start_wire hose /run/line /run/field
	start_wire serial /run/master /run/slave /run/noise
	must rioctl apply "$tmp/gateway.ini" >/dev/null
	start_riod plant "$tmp/plant.ini"
	must rioctl wait filler valves block --timeout 30s
}
