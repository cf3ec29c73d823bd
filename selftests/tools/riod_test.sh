#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# riod's life: starting, reloading, hanging and ending.

. "$RIO_TOP/selftests/tools/plant.sh"

reload() {
	: >plant.log
	send_signal plant HUP
	must wait_until grep -q reloaded plant.log
}

block_is() {
	json_is .words "$1" rioctl -j rack btr filler 7/0 1
}

plug_in
echo "size = 1/4" | cat plant.ini - >bad.ini
check "a bad file is refused" exits 1 "bad.ini:13: 'size' is given twice" riod bad.ini
check "before anything is made" test ! -e /dev/rio/field

start_riod plant plant.ini
must quietly rioctl apply gateway.ini
must rioctl wait filler
must rioctl rack btw filler 7/0 77
history=$(history_of filler)

check "a second riod is refused" exits 2 "another riod \(process $(pid_of plant)\)" riod plant.ini

cp plant.ini good.ini
cp bad.ini plant.ini
reload
like "a bad reload names the line" "$(<plant.log)" "plant.ini:13: .*nothing has changed"
: >plant.ini
reload
like "an empty file is not obeyed" "$(<plant.log)" "defines nothing"

add_vcan vcan0
printf '%s\n' "[link can]" bus=devicenet role=adapter device=vcan0 \
	"[drive sim-axis]" link=can address=20 profile=ultra100 backend=motor >axis.ini
echo "param.999 = 1" | cat good.ini axis.ini - >plant.ini
reload
like "nor is one that a device refuses" "$(<plant.log)" "plant.ini:22: .*nothing has changed"
check "which makes no link" test ! -e /dev/rio/can

cat good.ini axis.ini >plant.ini
reload
check "a reload adds a device" json_is .claim.label riod rioctl -j rack show sim-axis
cp good.ini plant.ini
reload
check "and removes what the file has lost" test ! -e /dev/rio/can
check "while the unchanged device keeps its memory" block_is '[77]'
check "and its scanner saw nothing" prints "$history" history_of filler

send_signal plant STOP
eventually "a hung riod goes silent" state_is filler offline
send_signal plant CONT
check "and serves again when it wakes" rioctl wait filler
check "with the same device" block_is '[77]'

must rioctl link del field
must wait_until state_is filler offline
must quietly rioctl apply plant.ini
check "a node that was removed is served when it returns" rioctl wait filler

check "SIGTERM ends riod cleanly" stop plant
eventually "its nodes go silent" state_is filler offline
check "and stay, without a backend" json_is .reason no-backend rioctl -j rack read sim-filler
start_riod plant plant.ini
check "riod starts again on the same file" rioctl wait filler
stop plant KILL
start_riod plant --state "$tmp/state" plant.ini
check "also after being killed" rioctl wait filler
check "and makes its state folder" test -d state
finish
