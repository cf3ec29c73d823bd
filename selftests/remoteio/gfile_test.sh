#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The 1747-SN manual's five primary and five complementary devices, from a G file.
. "$RIO_TOP/selftests/remoteio/common.sh"

word_is() {
	json_is ".$1[$2]" "$(($3))" rioctl -j link files slc
}

link slc scanner /run/wire/scanner "baud = 115200" "gfile = 0x2020 0xa182 0xa78e 0x2192 0x61be" \
	>"$tmp/gfile.ini"
{
	link field adapter /run/wire/field "baud = 115200"
	rioctl link racks field 0x2020 0xa182 0xa78e 0x2192 0x61be
} >"$tmp/plant.ini"
start_wire cable /run/wire/scanner /run/wire/field
must rioctl apply "$tmp/plant.ini"
must rioctl apply "${RIO_SHARED:-$tmp}${RIO_SHARED:+/examples}/gfile.ini"
must rioctl link mode slc run

eventually "every device is tried, and none is faulted" word_is m1 0 2
check "the G file reads back" json_is .g "[8224,41346,42894,8594,25022]" rioctl -j link files slc
check "the primaries are active" word_is m1 10 0xa182
check "and the complementaries" word_is m1 5 0x2192
check "only what is not configured is inhibited" word_is m0 9 0x6
check "COMM is green" json_is .comm green rioctl -j link indicators slc
check "showconf keeps the G file" exits 0 "gfile = 0x2020 0xa182" rioctl showconf

must rioctl rack write field-0-2 0 0x00ff
must rioctl rack write field-10-2 0 0x1200 7
eventually "the inputs of a pair overlap" \
	json_is .inputs "[$((0x12ff)),7]" rioctl -j rack read slc 2 2
must rioctl rack write slc 2 0x4242
eventually "an output word goes to the primary" \
	json_is ".outputs[0]" $((0x4242)) rioctl -j rack read field-0-2
eventually "and to the complementary" \
	json_is ".outputs[0]" $((0x4242)) rioctl -j rack read field-10-2

must rioctl link m0 slc 16 2
eventually "device reset acts on both" json_is .mode program rioctl -j rack read field-10-2
must rioctl link m0 slc 8 0xf
check "and so does an inhibit" state_is slc-10-2 inhibited
must rioctl rack resume slc-0-2
eventually "and resuming" state_is slc-10-2 online

must rioctl rack inhibit field-13-2
eventually "a silent complementary shows in its fault word" word_is m1 15 0x60
check "and in the status word" word_is m1 0 3

# Any LED will do, such as the keyboard's. The debug kernel has none, but can make one from a name
# of 64 bytes and its highest brightness.
if modprobe -q uleds; then
	exec 3<>/dev/uleds
	printf 'lamp%060d\1\0\0\0' 0 | tr 0 '\0' >&3
fi
leds=(/sys/class/leds/*)
led=${leds[0]}
if [ -d "$led" ]; then
	echo rio-slc-comm-green >"$led/trigger"
	for brightness in 1 0 1; do
		eventually "an LED flashes with COMM ($brightness)" \
			prints $brightness cat "$led/brightness"
	done
	must rioctl link del slc
	check "and is let go with the link" grep -qF '[none]' "$led/trigger"
else
	skip "LED triggers" "this machine has no LED"
fi
finish
