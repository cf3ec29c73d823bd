#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The 20-COMM-R's block transfers over a wire, as a PLC program would send them.

# shellcheck source=selftests/powerflex/plant.sh
. "$RIO_TOP/selftests/powerflex/plant.sh"

status_bits_are() {
	local word

	word=$(rioctl -j rack read conveyor | json '.inputs[0]')
	[ $((word & 0x0f00)) = $(($1)) ]
}

add_drive conveyor 1/0 1/2 70 "param.5.12 = 3" "param.300 = 140" "param.310 = 140" \
	"param.311 = 1"
start_all
must rioctl link mode line run
must rioctl drive speed conveyor 60Hz
must rioctl drive start conveyor

eventually "the adapter is ready for a message" status_bits_are 0x0300
must btw conveyor 20 0x000c 0x0081 0x0010 0x0093 0x0029 0x0009 0x08fc
eventually "and then has a reply" status_bits_are 0x0700
check "chapter 5: parameter 41 = 2300, word for word" btr_is conveyor 20 0x0002 0x0000 0x0000
check "the drive port reads the same" raw_is conveyor 2300 41

must rioctl drive set conveyor 41 214.8
eventually "the drive reaches 60 Hz" raw_is conveyor 600 1
must btw conveyor 30 0x1c 0x81 0x4b 0x93 0 0 1 0 0 3 0 0 6 0 0
check "appendix C: the scattered read" btr_is conveyor 30 0x14 0 0 1 0x258 0 3 1 0 6 0x864 0
must btw conveyor 60 0x1c 0x81 0x4c 0x93 0 0 0x8c 0x32 0 0x8e 0x32 0 0x64 0x64 0
check "appendix C: the scattered write" btr_is conveyor 60 0x14 0 0 0x8c 0 0 0x8e 0 0 0x64 0 0
check "which took effect" json_is .value 10 rioctl -j drive get conveyor "Jog Speed"

must btw conveyor 20 0x0a 0x81 0x0e 0x93 999 9
eventually "an error shows in the status word" status_bits_are 0x0f00
check "and in the reply" btr_is conveyor 20 2 0x0201 0x16
check "a length that means nothing is refused" exits 2 . btw conveyor 19

must btw conveyor 18 1000 0 123
check "Datalinks go both ways" btr_is conveyor 18 15123 0 123 0 600
check "they change the value in use" raw_is conveyor 123 140
check "and not the stored one" raw_is conveyor 50 140 --stored
must btw conveyor 2 2000
check "a 1/2 rack ignores a reference by block transfer" raw_is conveyor 600 2
is "and logs that once" "$(grep -c "ignoring the speed reference" "$tmp/plant.log")" 1

finish
