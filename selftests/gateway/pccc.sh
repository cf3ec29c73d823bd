#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# PCCC from EtherNet/IP to a DF1 station and to a database. host/nodepccc_test.sh runs this in a
# guest, once it has installed the client.
. "$RIO_TOP/selftests/gateway/common.sh"

client() {
	node --no-deprecation "$RIO_TOP/selftests/gateway/nodepccc.js" "$@" | sed -n 's/^outcome: //p'
}

# Execute PCCC from the requester 0x1234/0x04030201, with the TNS 0x6655.
execute=(4b 02 20 67 24 01 07 34 12 01 02 03 04 0f 00 55 66)
answer="cb 00 00 00 07 34 12 01 02 03 04 4f"
read_n7=(a2 02 07 89 00 00)

cd "$tmp" || exit
cat >station.ini <<EOF
[database memory]
[link station]
bus = df1
role = slave
device = /run/b
address = 5
database = memory
EOF
cat >gateway.ini <<EOF
[database local]
[link serial]
bus = df1
role = master
device = /run/a
address = 0

[link uplink]
bus = enip
role = adapter
allow = 127.0.0.1
port.2 = serial
port.3 = local
[rack eni]
link = uplink
address = 127.0.0.2
pccc = serial
pccc-station = 5

[link office]
bus = enip
role = adapter
[rack window]
link = office
address = 127.0.0.3
pccc = serial
pccc-station = 5
EOF
start_wire cable /run/a /run/b
start_riod station station.ini
start_riod gateway gateway.ini

must rioctl df1 write serial 5 N7:10 7 8 9
is "nodepccc writes and reads a DF1 station" \
	"$(client 127.0.0.2 "" N7:0=-1234 "N7:1,2=[5,6]" N7:3/2=true F8:0=1000.5 N7:0,4 N7:10,3 F8:0)" \
	"[[-1234,5,6,4],[7,8,9],1000.5]"
check "the station has what it wrote" exits 0 "-1234" rioctl df1 read serial 5 N7:0
is "a route names the station" "$(client 127.0.0.2 2,5 N7:20=77 N7:20)" "[77]"

is "the reply repeats the requester and the TNS" "$(ask 127.0.0.2 "${execute[@]}" "${read_n7[@]}")" \
	"$answer 00 55 66 2e fb"
like "a station's refusal keeps its STS" "$(ask 127.0.0.2 "${execute[@]}" 7e)" "^$answer 10 55 66"
is "a command that is cut short" "$(ask 127.0.0.2 "${execute[@]:0:15}")" "cb 00 13 00"
is "a write to a database" "$(route 127.0.0.2 3 0 "${execute[@]}" aa 02 07 89 00 00 2a 00)" \
	"$answer 00 55 66"
is "is read back" "$(route 127.0.0.2 3 0 "${execute[@]}" "${read_n7[@]}")" "$answer 00 55 66 2a 00"
is "a client outside 'allow' may read" "$(ask 127.0.0.3 "${execute[@]}" "${read_n7[@]}")" \
	"$answer 00 55 66 2e fb"
is "but not write" "$(ask 127.0.0.3 "${execute[@]}" aa 02 07 89 00 00 2a 00)" "cb 00 0f 00"

cat >plc.ini <<EOF
[link plc]
bus = enip
role = scanner
address = 127.0.0.1
[rack far]
link = plc
address = 127.0.0.2
route = 2,5
messages = connected
EOF
start_riod plc plc.ini
eventually "a class 3 connection keeps its route" exits 0 77 rioctl df1 read far N7:20

cut_wire cable
is "a silent station" "$(route 127.0.0.2 2 5 "${execute[@]}" "${read_n7[@]}")" \
	"d2 00 01 01 04 02 01 00"
finish
