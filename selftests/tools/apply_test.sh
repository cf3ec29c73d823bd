#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# rioctl apply, showconf, add and del.

. "$RIO_TOP/selftests/tools/plant.sh"

plug_in
start_riod plant plant.ini

check "a dry run lists the changes" \
	prints $'added link line\nadded rack filler' rioctl apply --dry-run gateway.ini
check "and makes none" test ! -e /dev/rio/line
check "a relative path is the file's, not the caller's" env -C / rioctl apply "$tmp/gateway.ini"
check "the rack comes online" rioctl wait line filler
check "a scanner starts in program" prints program rioctl link mode line
must rioctl link mode line run
must rioctl rack write filler 0 0x1234
must wait_until json_is '.inputs[0]' 4660 rioctl -j rack read filler
history=$(history_of filler)
before=$(rioctl showconf)

undisturbed() {
	prints "$before" rioctl showconf && prints "$history" history_of filler &&
		prints run rioctl link mode line &&
		json_is '.inputs[0]' 4660 rioctl -j rack read filler
}

check "applying again changes nothing" prints "nothing to change" rioctl apply gateway.ini
check "nor does applying showconf" prints "nothing to change" rioctl apply - <<<"$before"
check "and the link runs on" undisturbed

# Each bad file also asks for a real change, which must not be made.
refused() {
	{
		sed 's/115200/57600/' gateway.ini
		printf '%s\n' "${@:4}"
	} >bad.ini
	check "$1 is refused with its line and cause" exits "$2" "$3" rioctl apply bad.ini
	check "and changes nothing" undisturbed
}

refused "a mistyped key" 1 "bad.ini:12: unknown key 'on-los'.*'on-loss'" "on-los = safe"
refused "a bad value" 1 "bad.ini:15: size: .*huge" "[rack b]" "link=line" "address=2/0" "size=huge"
refused "an overlap" 1 "bad.ini:1[245]: .*filler" "[rack b]" "link=line" "address=0/4" "size=1/4"
refused "an unknown link" 1 "bad.ini:13: link: 'lime'.*did you mean 'line'" "[rack b]" "link=lime"
refused "a port in use" 1 "bad.ini:15: device: .* the port of link 'field'" \
	"[link b]" "bus=rio" "role=scanner" "device=wire/field" "baud=115200"
refused "a missing port" 2 "bad.ini:15: .*/absent" \
	"[link b]" "bus=rio" "role=scanner" "device=absent" "baud=115200"
refused "another file's name" 2 "bad.ini:12: the name 'sim-filler' is taken" \
	"[rack sim-filler]" "link=line" "address=2/0" "size=1/4"
check "-j gives the refusal as JSON" json_is .errno EEXIST rioctl -j apply bad.ini

printf '%s\n' "[rack capper]" "link = line" "address = 2/0" "size = 1/4" >more.ini
check "a node may name a link that only the kernel has" \
	prints "added rack capper" rioctl apply more.ini
check "of which check only warns" exits 0 "more.ini:2: warning" rioctl check more.ini
must rioctl rack inhibit capper
sed -i 's|1/4|1/2|' more.ini
check "a node that differs is replaced" prints "replaced rack capper" rioctl apply more.ini
check "and stays inhibited" state_is capper inhibited
check "a node that the file lacks is removed" prints "removed rack capper" rioctl apply gateway.ini
check "while its neighbour runs on" undisturbed

{
	sed 's|0/2|3/2|' gateway.ini
	printf '%s\n' "[link b]" "bus=devicenet" "role=scanner" "device=lo" "address=0"
} >bad.ini
run rioctl apply bad.ini
like "an interface that is not CAN is refused" "$status $stderr" "^[12] .*bad.ini:1[25]: "
check "and the configuration is as it was" prints "$before" rioctl showconf
check "with the rack back online" rioctl wait filler
sed -i 's/115200/57600/' bad.ini
run rioctl apply bad.ini
like "a refusal after a link has been replaced" "$status $stderr" "^[12] .*bad.ini:1[25]: "
check "brings back the link and its rack" prints "$before" rioctl showconf
check "which comes online again" rioctl wait filler

sed -i '3a mode = run' gateway.ini
must rioctl link mode line program
must quietly rioctl apply gateway.ini
check "a new 'mode = run' takes effect" prints run rioctl link mode line
must rioctl link mode line program
check "an operator's stop outlasts apply" exits 0 "stays there" rioctl apply gateway.ini
check "so the link is in program" prints program rioctl link mode line

stop cable
eventually "an unplugged link is detached" json_is .state detached rioctl -j link show line
check "apply leaves it so while the port is away" exits 0 "stays detached" rioctl apply gateway.ini
plug_in
check "and hands it the port once back" exits 0 "attached link line" rioctl apply gateway.ini
check "riod does so for its own link" rioctl wait filler
check "and nothing has restarted" prints program rioctl link mode line

before=$(rioctl showconf line)
check "link del removes the nodes too" rioctl link del line
check "and their devices" test ! -e /dev/rio/filler
check "link add takes a file's keys" \
	rioctl link add line bus rio role master device=wire/scanner baud 115.2K mode run
check "so does rack add" rioctl rack add filler link line address 0/2 size 3/4 blocks 7/0
check "to the same effect" prints "$before" rioctl showconf line
check "add never replaces" exits 2 "exists already" rioctl rack add filler link line address 0/2
check "del takes only its own kind" exits 1 "is a rack, not a link" rioctl link del filler
finish
