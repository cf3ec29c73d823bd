#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What rioctl check says of EtherNet/IP files.
. "$RIO_TOP/selftests/lib/tap.sh"

scanner=("[link eth]" bus=enip role=scanner address=10.0.0.1)
adapter=("[link eth]" bus=enip role=adapter)
rack=("[rack r]" link=eth address=10.0.0.2)
drive=("[drive d]" link=eth address=10.0.0.2 profile=abb)

verdict() {
	printf '%s\n' "${@:4}" >"$tmp/file.ini"
	check "$1" exits "$2" "$3" rioctl check "$tmp/file.ini"
}

accepts() {
	verdict "$1" 0 "" "${@:2}"
}

refuses() {
	verdict "$1" 1 "$1" "${@:2}"
}

for file in Documentation/examples/abb-*.ini; do
	check "${file##*/} is good" rioctl check "$file"
done
accepts "addresses as a label prints them" "${adapter[@]}" \
	"allow = 010.000.000.008, 10.1.0.0/255.255.0.0 10.2.0.0/16"
accepts "a route through a bridge" "${scanner[@]}" "${rack[@]}" "route = 1,3, 2,10.0.1.9, 1,0"
accepts "presets in either spelling" "${adapter[@]}" "${drive[@]}" backend=motor param.51.20=5 \
	param.5201=114

refuses ":4: allow: write 10.0.0.5 for that address alone, or 10.0.0.0/24" "${adapter[@]}" \
	allow=10.0.0.5/24
refuses "not a network mask" "${adapter[@]}" allow=10.0.0.0/255.0.255.0
refuses "'10.0.0' is not an IPv4 address" "${adapter[@]}" allow=10.0.0
refuses "'prefix' needs 'set-addresses'" "${adapter[@]}" prefix=16
refuses "needs the key 'address'" "${scanner[@]:0:3}"
refuses "0.0.0.0 is not the address of one device" "${scanner[@]:0:3}" address=0.0.0.0
refuses "needs 'inputs' or 'outputs'" "${adapter[@]}" "${rack[@]}" input-assembly=7
refuses ":7: inputs: .*500" "${adapter[@]}" "${rack[@]}" inputs=501
refuses "are both 150" "${adapter[@]}" "${rack[@]}" inputs=2 input-assembly=150
refuses "10.0.0.2 is already that of 'r'" "${adapter[@]}" "${rack[@]}" inputs=2 "${drive[@]}"
refuses "names an assembly" "${scanner[@]}" "${rack[@]}" input-assembly=7
refuses "only an owner" "${scanner[@]}" "${rack[@]}" outputs=2 connection=input-only
refuses "pairs of a port and an address" "${scanner[@]}" "${rack[@]}" route=1,0,2
refuses "rpi: .*1ms" "${scanner[@]}" "${rack[@]}" rpi=500us
refuses "a stop could be a start" "${scanner[@]}" "${drive[@]}" protocol=transparent16
refuses "a drive needs 1s or less" "${scanner[@]}" "${drive[@]}" rpi=2s
refuses "two digits" "${adapter[@]}" "${drive[@]}" backend=motor param.52.1=114
refuses "use 21/71" "${scanner[@]}" "${drive[@]}" protocol=odva output-assembly=20
refuses "no such pair" "${scanner[@]}" "${drive[@]}" output-assembly=21
refuses "use the key 'protocol'" "${adapter[@]}" "${drive[@]}" backend=motor param.51.02=100
refuses "line 9 sets the same" "${adapter[@]}" "${drive[@]}" backend=motor param.51.20=1 param.5120=2
refuses "no such choice" "${adapter[@]}" "${drive[@]}" backend=motor param.50.04=3
refuses "no such parameter" "${adapter[@]}" "${drive[@]}" backend=motor param.51.99=3

if [ -n "${RIO_SHARED:-}" ]; then
	for name in opener_sample_app hilscher_netx90 rockwell_stratix8000_ms06t; do
		accepts "$name.eds gives a connection" "${scanner[@]}" "${rack[@]}" \
			"eds=$RIO_SHARED/samples/eds/$name.eds"
	done
fi
finish
