#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What `rioctl check` says of DF1 links and databases.
. "$RIO_TOP/selftests/lib/tap.sh"

printf '1,0,0,10,0,5,502,N,7,0,0\n999,0,0,0,0,6\n' >"$tmp/list.csv"

# usage: with ROLE LINE...; the first LINE is line 6.
with() {
	printf '%s\n' '[database plant]' '[link port]' 'bus = df1' "role = $1" \
		'device = /dev/ttyS9' "${@:2}" >"$tmp/a.ini"
	rioctl check "$tmp/a.ini"
}

refused() {
	check "$1" exits 1 "$2" with "${@:3}"
}

check "a master with every key" with master 'baud = 14400' 'parity = even' 'stop-bits = 2' \
	'rts = yes' 'rts-on-delay = 20ms' 'rts-off-delay = 5ms' 'cts = yes' 'rs485 = yes' \
	'duplex = half' 'check = bcc' 'timeout = 5s' 'ack-timeout = 100ms' 'ack-retries = 1' \
	'enq-delay = 2ms' 'reply-delay = 1ms' 'window = 2' 'poll = 1-5, 16' \
	'duplicate-detection = no' 'database = plant' 'commands = list.csv' 'retries = 3' \
	'error-delay = 10' 'error-pointer = 4000' 'slave-pointer = 4500' 'packet-size = 82' \
	'command-delay = 5ms' 'interval-unit = 100ms' 'basic-addresses = words'
check "a slave with maps" with slave 'any-station = yes' 'database = plant' 'first-file = 10' \
	'file-size = 256' 'file-offset = 100' 'map.1 = B3:0, 10, 1000' 'map.2 = B3:10 5 2000'

refused "a speed out of range" 'a.ini:6: baud: .*110 to 115200' master 'baud = 230400'
refused "the broadcast address" 'a.ini:6: address' slave 'address = 255'
refused "a key of another duplex" "a.ini:6: 'poll' has no meaning with duplex = full" \
	master 'poll = 3'
refused "a bad list of stations" 'a.ini:7: poll: .*1-5, 9' master 'duplex = half' 'poll = 5-3'
refused "polling itself" 'own address' master 'duplex = half' 'poll = 0-3'
refused "a list without a database" "a.ini:6: 'commands' needs 'database" \
	master 'commands = list.csv'
refused "a list on a slave" "a.ini:7: 'commands' has no meaning" \
	slave 'database = plant' 'commands = list.csv'
refused "a list that is missing" 'a.ini:7: commands: .*none.csv' \
	master 'database = plant' 'commands = none.csv'
refused "a row that does not suit the link" 'a.ini:7: .*list.csv:2: enable: 999' \
	master 'database = plant' 'commands = list.csv'
refused "errors past the end" 'a.ini:9: error-pointer: 2 words from 4999' \
	master 'duplex = half' 'database = plant' 'commands = list.csv' 'error-pointer = 4999'
refused "maps that overlap" 'a.ini:8: map.2: it overlaps map.1' \
	slave 'database = plant' 'map.1 = N20:0, 10, 0' 'map.2 = N20:9, 1, 50'
refused "a map that lacks a part" 'a.ini:7: map.1: give an address' \
	slave 'database = plant' 'map.1 = N20:0, 10'
refused "a database that is a link" "'port' is a link, not a database" slave 'database = port'
refused "a rack on a DF1 link" 'a.ini:7: link: a DF1 link has no racks' \
	master '[rack five]' 'link = port'
refused "blocks past the end" 'a.ini:8: read-count' \
	slave '[database other]' 'read-start = 4900' 'read-count = 200'
check "a misspelt database is pointed out" exits 0 "did you mean 'plant'" \
	with slave 'database = plnat'

if [ -n "${RIO_SHARED:-}" ]; then
	check "the example master" rioctl check "$RIO_SHARED/examples/df1-master.ini"
	check "the example slave" rioctl check "$RIO_SHARED/examples/df1-slave.ini"
fi
finish
