#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# rioctl's commands on racks and drives.

. "$RIO_TOP/selftests/tools/plant.sh"

add_drives
plug_in
must quietly rioctl apply gateway.ini
for node in filler conveyor; do
	must wait_until json_is .state offline rioctl -j rack show "$node"
done
check "wait says why it gave up" exits 2 "filler is offline \(" rioctl wait filler --timeout 100ms
check "as does a command" exits 2 "conveyor is offline \(" rioctl drive start conveyor
start_riod plant plant.ini
check "wait returns when all are online" rioctl wait filler conveyor axis --timeout 20s

list=$(rioctl -j rack list)
is "rack list has its keys" "$(json '.[name=filler].'{link,address,state} <<<"$list" | xargs)" \
	"line 0/2 online"
like "and a table in text" "$(rioctl rack list line)" $'^NAME +LINK +ADDRESS.*\nfiller +line +0/2 '
check "link list counts the nodes" json_is '.[name=line].online' 2 rioctl -j link list
like "link show has counters and events" "$(rioctl link show line)" "counters:.*events:"
check "rack show names the claimant" json_is .claim.label riod rioctl -j rack show sim-filler
check "a mistyped name gets a suggestion" exits 2 "did you mean 'filler'" rioctl rack read fillre

start monitor rioctl -j monitor --initial --count 1 --timeout 20s filler
must wait_until grep -q filler monitor.log
check "a drive needs run mode" exits 2 "rioctl link mode line run" rioctl drive start conveyor
must rioctl link mode line run
must rioctl link mode dnet run

must rioctl rack write filler 1 0xbeef -2
eventually "words come back" json_is .inputs '[0,48879,65534,0,0,0]' rioctl -j rack read filler
must rioctl rack write filler 1 0x1200 --mask 0xff00
eventually "a mask spares the other bits" json_is .inputs '[4847]' rioctl -j rack read filler 1 1
check "a write past the end is refused" exits 2 "has 6 output words" rioctl rack write filler 5 1 2
check "and so is too large a word" exits 1 "out of range" rioctl rack write filler 0 65536
check "a claimed node says by whom" exits 2 "claimed by 'riod'" rioctl rack write sim-filler 0 1

must rioctl rack btw filler 7/0 $(seq 1001 1064)
check "64 words come back" json_is .words "[$(seq -s, 1001 1064)]" rioctl -j rack btr filler 7/0 64
must rioctl rack btw filler 7/0 5 6
check "the device may choose the length" json_is .words '[5,6]' rioctl -j rack btr filler 7/0 0
check "a wrong slot gives the scanner's code" json_between .error -12 -6 \
	rioctl -j rack btr filler 6/1 4

must rioctl rack inhibit filler
check "inhibit takes a rack out" state_is filler inhibited
check "monitor ends after its count" reap monitor
like "having printed a line of JSON for the event" "$(tail -n 1 monitor.log)" '^\{"name":"filler",'
must rioctl rack resume filler
check "resume brings it back" rioctl wait filler

check "a speed needs its unit" exits 1 "use Hz or rpm" rioctl drive speed conveyor 30
check "and the drive's own" exits 2 "takes its speed in Hz" rioctl drive speed conveyor 900rpm
check "within its limit" exits 2 "top speed is" rioctl drive speed conveyor 9000Hz
must rioctl drive speed conveyor 30Hz
must rioctl drive speed axis -450rpm
check "start reports the status" json_is .running true rioctl -j drive start conveyor
must rioctl drive start axis
eventually "the conveyor reaches 30" json_between .speed 29.9 30.1 rioctl -j drive status conveyor
eventually "the axis runs in reverse" json_between .speed -451 -449 rioctl -j drive status axis
check "each in its own unit" json_is '.[name=axis].unit' rpm rioctl -j drive list
like "which the text shows" "$(rioctl drive status axis)" "speed: +-450 rpm"
check "a fan drive cannot home" exits 2 "cannot do that" rioctl drive home conveyor
must rioctl drive stop conveyor
must rioctl drive stop axis
eventually "stop stops" json_is .running false rioctl -j drive status axis
check "reset leaves a drive stopped" json_is .running false rioctl -j drive reset axis

must rioctl drive speed axis 0rpm
must rioctl drive start axis
check "home waits for the end" json_is .homed true rioctl -j drive home axis
check "so does move" json_is .moving false rioctl -j drive move axis 20000
check "unless told not to" json_is .moving true rioctl -j drive move axis 90000000 --no-wait
check "one move at a time" exits 2 "middle of a move" rioctl drive move axis 0
must rioctl drive stop axis
must wait_until json_is .moving false rioctl -j drive status axis
must rioctl drive start axis
check "a move that takes too long is stopped" exits 2 "timed out, and the drive was stopped" \
	rioctl drive move axis 90000000 --timeout 200ms
eventually "and the axis is at rest" json_is .running false rioctl -j drive status axis

check "cip get reads the vendor" json_is .data '[1,0]' rioctl -j cip get axis 1 1 1
check "cip call does the same" json_is .data '[1,0]' rioctl -j cip call axis 0x0e 1 1 --attribute 1
check "a refusal has the device's code" json_is .error 20 rioctl -j cip get axis 1 1 99
check "and its name" exits 2 "[Ss]ettable.*0x0e|read-only.*0x0e|be set.*0x0e" \
	rioctl cip set axis 1 1 1 2 0

as_user() {
	setpriv --reuid 1000 --regid 1000 --clear-groups "$@"
}

chmod 644 /dev/rio/{filler,axis,line}
chmod 755 "$tmp"
check "reading needs only read permission" as_user rioctl rack read filler
check "for a drive too" as_user rioctl drive status axis
check "and for messages that read" as_user rioctl cip get axis 1 1 1
check "but not those that write" exits 2 permission as_user rioctl cip set axis 1 1 1 2 0
check "writing needs more" exits 2 "no permission to write" as_user rioctl rack write filler 0 1
check "and configuring, root" exits 2 CAP_NET_ADMIN as_user rioctl link del line
finish
