#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A scanner, a monitor and presented nodes on one interface: I/O kinds, formats and the files.
# shellcheck source=selftests/devicenet/network.sh
. "$RIO_TOP/selftests/devicenet/network.sh"

kinds=(poll cos cyclic "cos no-ack" "cyclic no-ack")
formats=(8/8 8/16 16/16 16/8 path)

add_vcan vcan0
{
	link field adapter vcan0
	for i in "${!kinds[@]}"; do
		rack "sim$i" field "1$i" backend=loopback inputs=255 outputs=255 \
			"format=${formats[i]}" "product-name=format ${formats[i]}" ucmm=$((i % 2))
	done
	rack sim-strobe field 15 backend=loopback inputs=1 outputs=1
	rack sim-both field 16 backend=loopback inputs=2 outputs=2
	rack sim-mapped field 17 backend=loopback inputs=4 outputs=4
	drive sim-axis field 20 backend=motor
} >"$tmp/plant.ini"
start_riod plant "$tmp/plant.ini"
apply < <(
	link dnet scanner vcan0 mode=run
	for i in "${!kinds[@]}"; do
		rack "node$i" dnet "1$i" "connection=${kinds[i]}"
	done
	rack strobed dnet 15 connection=strobe
	rack both dnet 16 "connection=poll strobe cos" background=yes inhibit-time=20ms
	rack mapped dnet 17 inputs=4 outputs=4 input-map=I:1 output-map=M0:2
	drive axis dnet 20 connection=cos
	rack gone dnet 33
	link tap monitor vcan0
	rack seen tap 10 inputs=255 outputs=255
)
must rioctl wait node{0..4} strobed both mapped axis --timeout 30s

for i in "${!kinds[@]}"; do
	must rioctl rack write "node$i" 253 "$i" 0xee
	eventually "${kinds[i]} carries 255 bytes each way" \
		json_is .inputs "[$i,238]" rioctl -j rack read "node$i" 253 2
	check "format ${formats[i]} carries a message" json_is '.data[0]' $((7 + ${#formats[i]})) \
		rioctl -j cip get "node$i" 1 1 7
done
must rioctl rack write strobed 0 1
eventually "a strobe bit comes back" reads strobed .inputs "[1]"
must rioctl rack write both 0 7 8
eventually "three connections make one image" reads both .inputs "[7,8,7,8,7,8]"
check "a monitor sees the outputs" json_is .outputs "[0,238]" rioctl -j rack read seen 253 2
check "and the inputs" json_is .inputs "[0,238]" rioctl -j rack read seen 253 2
check "and cannot change them" exits 2 . rioctl rack write seen 0 1

files() {
	json_is "$1" "$2" rioctl -j link files dnet
}

response() {
	local i got=()

	rioctl -j link files dnet >"$tmp/files"
	for ((i = 0; i < $#; i++)); do
		got+=(".m1[$((224 + i))]")
	done
	prints "$(printf '%d\n' "$@" | xargs)" json "${got[@]}" <"$tmp/files"
}

block() {
	must rioctl link m0 dnet 224 "$@"
}

# result TITLE STATUS WORD...
result() {
	block "${@:3}"
	eventually "$1" response $((0x0100 | $2))
	block 0x0104
}

must rioctl link m0 dnet 2 0x1234 0x5678
eventually "M0 drives a mapped node, and I shows it" files '.inputs[2]' $((0x5678))
eventually "the failure table has the absent node" files .failed "[33]"
eventually "the display has its code" files '.m1[210]' $((33 << 8 | 78))
check "the active table has them all" files .active "[10,11,12,13,14,15,16,17,20,33]"
check "the status register says run and failure" files '.inputs[0]' $((0x41))

block 0x0101 0x0007 0x1014 0x000f 0x00ab 0x0001 0x0001
eventually "a transaction sets a parameter" response 0x0101 0x0000 0x9014
check "and says that its response is ready" files '.inputs[0]' $((0x8041))
block 0x0201 0x0006 0x0e14 0x000f 0x00ab 0x0001
block 0x0104
eventually "the next response follows a delete" response 0x0201 0x0001 0x8e14 0x0001
block 0x0204
check "and then there is none" files '.inputs[0]' $((0x41))
block 0x0101 0x0006 0x0e14 0x0001 0x0001 0x0063
eventually "a refusal is service 94" response 0x0101 0x0002 0x9414 0xff14
block 0x0104
result "a node that is not listed is 3" 3 0x0101 0x0006 0x0e22 1 1 1
result "a node that is offline is 4" 4 0x0101 0x0006 0x0e21 1 1 1
result "an unknown transaction is 6" 6 0x0102
result "an unknown command is 8" 8 0x0105
result "a long response is 12" 12 0x0101 0x0006 0x0e0a 4 101 3
result "another port is 13" 13 0x0101 0x0106 0x0e14 1 1 1
result "a long request is 14" 14 0x0101 0x003b 0x0e14 1 1 1
for txid in {1..11}; do
	block $((txid << 8 | 1)) 0x0006 0x0e22 1 1 1
done
check "an eleventh transaction is 9" response 0x0b09
block 0x0003
check "a reset clears them all" response 0

must rioctl link mode dnet program
for i in "${!kinds[@]}"; do
	eventually "${kinds[i]} signals idle" shows "sim$i" .mode program
done
eventually "so does a strobe" shows sim-strobe .mode program
check "and the monitor sees it" shows seen .mode program

stop plant KILL
eventually "nodes without their backend fall silent" files '.failed|length' 10
check "the monitor sees that too" shows seen .reason timeout
start_riod plant "$tmp/plant.ini"
check "and all come back" rioctl wait node{0..4} strobed both mapped axis seen --timeout 30s
finish
