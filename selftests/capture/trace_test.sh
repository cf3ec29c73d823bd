#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The tracepoints, through tracefs.
. "$RIO_TOP/selftests/capture/plant.sh"

trace=/sys/kernel/tracing
[ -e $trace/trace ] || mount -t tracefs none $trace 2>/dev/null ||
	skip_all "this kernel has no tracing"

traced() {
	eventually "$1" grep -Eq "$2" "$trace/trace"
}

echo 256 >"$trace/buffer_size_kb"
echo 'link == "master" || link == "dnet" && id >= 0x600' >"$trace/events/rio/rio_frame/filter"
echo 1 >"$trace/events/rio/enable"
start_plant

traced "a node's state" 'rio_state: link=line name=filler event=state state=online mode=run'
traced "a claim" 'rio_claim: link=field name=sim-filler event=claimed .* claimed by riod'
must rioctl df1 read master 1 N7:0 --processor 5/03 >/dev/null
traced "serial bytes that were sent" \
	'rio_frame: link=master sent=1 error=0 id=0x000 data=10 02 01 00 0f 00 .* a2 02 07 89'
traced "and received" 'rio_frame: link=master sent=0 error=0 id=0x000 data=10 06'
traced "a PCCC request" 'rio_request: link=master .* pccc station=1 command=0x0f function=0xa2'
run rioctl cip get valves 1 1 99
traced "a CAN frame" 'rio_frame: link=dnet sent=1 error=0 id=0x700 data=.9 0e 01 00 01 00 63$'
traced "a CIP request" 'rio_request: link=dnet name=valves .* class=0x01 instance=1 attribute=99'
traced "its refusal" 'rio_reply: link=dnet name=valves .* error=121 status=20'
check "a filter takes a link's name" exits 1 '' grep 'rio_frame: link=line' "$trace/trace"

stop plant KILL
traced "a claim's end" 'rio_claim: link=field name=sim-filler event=released'
traced "the safe state" 'rio_safe_state: link=field name=sim-filler'
traced "a lost node, and why" 'rio_state: link=line name=filler event=state state=offline .* reason=3'
must rioctl link mode line program >/dev/null
traced "a link's mode" 'rio_state: link=line name=line event=mode state=online mode=program'

echo 0 >"$trace/events/rio/enable"
echo 0 >"$trace/events/rio/rio_frame/filter"
: >"$trace/trace"
finish
