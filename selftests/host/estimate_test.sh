#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The cycle times that `rioctl check` estimates, against sums done on paper.
. "$RIO_TOP/selftests/lib/tap.sh"

# usage: estimates TITLE TEXT BUS LINE...
estimates() {
	printf '%s\n' '[link l]' 'role = scanner' "bus = $3" "${@:4}" >"$tmp/a.ini"
	is "$1" "$(rioctl check "$tmp/a.ini" 2>&1 | tail -n +2)" "${2:+l: a cycle takes about }$2"
}

rack=('[rack a]' 'link = l')
hose=('device = /dev/ttyS9' 'baud = 115200' "${rack[@]}" 'address = 1/0')
estimates "32 bytes and the pause" "12.8 ms" rio "${hose[@]}" 'size = 1/2'
estimates "two logical devices are 80" "16.9 ms" rio "${hose[@]}" 'size = 1 1/2'
estimates "a rack's longest transfer adds 36" "12.8 to 15.9 ms" rio "${hose[@]}" 'size = 1/2' \
	'btr.0/0 = 8' 'btw.1/0 = 2'
check "and so says the JSON" json_is '.estimates[0].longest_cycle_time' 0.015903 \
	rioctl -j check "$tmp/a.ini"
estimates "no racks, no cycle" "" rio 'device = /dev/ttyS9'

trunk=('device = can0' 'interscan = 0' 'baud = 125k' "${rack[@]}" 'address = 1')
estimates "115 and 65 bits" "1.4 ms" devicenet "${trunk[@]}" 'inputs = 8' 'outputs = 2'
estimates "fragments, and a node in the background" "2.1 to 3.9 ms" devicenet "${trunk[@]}" \
	'inputs = 10' 'outputs = 2' '[rack b]' 'link = l' 'address = 2' 'inputs = 8' \
	'outputs = 8' 'background = yes'
estimates "what the file leaves open is named" \
	"10.9 ms, assuming 125 kbit/s, and 8 bytes where no size is given" devicenet \
	'device = can0' "${rack[@]}" 'address = 1'
estimates "change of state has no cycle" "" devicenet "${trunk[@]}" 'connection = cos'

printf '1,0,0,10,0,5,502,N,7,0,0\n2,100,0,2,0,5,510,N,7,20,0\n' >"$tmp/list.csv"
list=('device = /dev/ttyS9' 'database = d' 'commands = list.csv')
estimates "54 bytes, and 38 for a write on change" "38.1 to 57.9 ms" df1 "${list[@]}" '[database d]'
estimates "half duplex adds 7 to each" "41.8 to 65.2 ms" df1 "${list[@]}" 'duplex = half' \
	'[database d]'

estimates "the packet intervals" "5.0 to 20.0 ms" enip 'address = 10.0.0.1' "${rack[@]}" \
	'address = 10.0.0.2' 'inputs = 4' '[rack b]' 'link = l' 'address = 10.0.0.3' 'inputs = 4' \
	'rpi = 5ms'
finish
