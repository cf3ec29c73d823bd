#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rio-test: realtime
# What mosquitto hears of a plant, and what happens while it is away.
. "$RIO_TOP/selftests/gateway/common.sh"

start_broker() {
	start broker mosquitto -c "$tmp/mosquitto.conf"
	must wait_until grep -q running "$tmp/broker.log"
}

heard() {
	grep -Eq "$1" "$tmp/listener.log"
}

retained() {
	mosquitto_sub -h 127.0.0.1 -t "$1" --retained-only -C 1 -W 1
}

printf '%s\n' "listener 1883 127.0.0.1" "allow_anonymous true" "user root" "persistence true" \
	"persistence_location $tmp/" >"$tmp/mosquitto.conf"
printf '%s\n' "[mqtt]" "host = 127.0.0.1" "topic = site/gw" "interval = 200ms" "queue = 4" \
	>"$tmp/mqtt.ini"
start_plant "$examples"
start_broker
start listener mosquitto_sub -h 127.0.0.1 -t 'site/#' -v -q 1 -c -i listener
start_riod gateway "$tmp/mqtt.ini"

eventually "a node's state" heard '^site/gw/filler/state \{"name":"filler",.*"state":"online"'
check "is retained" exits 0 '"link":"dnet"' retained site/gw/axis/state
must rioctl rack write filler 0 11 22
eventually "values follow the images" heard '^site/gw/filler/values .*"inputs":\[11,22,0,0\]'
must rioctl drive speed axis 300rpm
must rioctl drive start axis
eventually "and a drive's speed" heard '^site/gw/axis/values .*"running":true,.*"speed":300,'
must rioctl rack inhibit filler
eventually "an event" heard '^site/gw/filler/events .*"event":"state","state":"inhibited"'
eventually "a node that is not online has no values" \
	heard '^site/gw/filler/values \{"name":"filler","state":"inhibited"\}'
rioctl metrics >"$RIO_OUT/metrics.txt"
check "metrics have the speed too" grep -q '^rio_drive_speed_rpm{name="axis".*} 300$' \
	"$RIO_OUT/metrics.txt"

stop broker
must wait_until grep -q mqtt: "$tmp/gateway.log"
for mode in test program test program test run; do
	must rioctl link mode line1 $mode
done
must rioctl rack resume filler
check "without a broker, I/O goes on" rioctl wait filler --timeout 30s
must rioctl link del dnet
start_broker
eventually "the latest events have waited for it" heard '^site/gw/dnet/events .*"event":"removed"'
eventually "and it is told how many did not fit" heard '^site/gw/lost .*"events":[1-9]'
eventually "a removed node's state is removed" heard '^site/gw/axis/state \(null\)'
stop gateway KILL
eventually "the will says that the gateway is gone" prints offline retained site/gw/status
finish
