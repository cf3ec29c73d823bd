#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What riod tells a service manager, heard on a socket of the test's own.
. "$RIO_TOP/selftests/lib/tap.sh"

heard() {
	grep -v WATCHDOG "$tmp/manager.log" | tail -n "$1" | sed 's/USEC=[0-9]*/USEC=N/'
}

fed_twice() {
	[ "$(grep -cx WATCHDOG=1 "$tmp/manager.log")" -ge 2 ]
}

[ ! -d /sys/module/rio ] || skip_all "riod would add links to this machine's kernel"
cd "$tmp" || exit
start_ready manager python3 -uc '
import socket
manager = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
manager.bind("notify")
print("ready")
while True:
    print(manager.recv(4096).decode().replace("\n", "|"))'

printf '%s\n' "[link eth]" "bus = enip" "role = adapter" "allow = 127.0.0.1" "[rack echo]" \
	"link = eth" "address = 127.0.77.1" "inputs = 2" "outputs = 2" "backend = loopback" >good.ini
cp good.ini rio.ini
NOTIFY_SOCKET=$tmp/notify WATCHDOG_USEC=1000000 start_riod riod rio.ini
eventually "it is ready" prints "READY=1|STATUS=Serving rio.ini" heard 1
eventually "and goes on feeding the watchdog" fed_twice

echo "mistake = 1" >>rio.ini
send_signal riod HUP
eventually "a refused reload ends ready, and says why" \
	exits 0 $'^RELOADING=1\\|MONOTONIC_USEC=N\nREADY=1\\|STATUS=Not reloaded: rio.ini:11: ' heard 2
cp good.ini rio.ini
send_signal riod HUP
eventually "the next one clears that" \
	prints $'RELOADING=1|MONOTONIC_USEC=N\nREADY=1|STATUS=Serving rio.ini' heard 2
stop riod
eventually "it says when it stops" prints STOPPING=1 heard 1
finish
