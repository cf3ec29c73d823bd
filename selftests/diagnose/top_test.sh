#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rio-test: once
# rioctl top in tmux at 80 by 24, run by a user who may only read.
# shellcheck source=selftests/diagnose/plant.sh
. "$RIO_TOP/selftests/diagnose/plant.sh"

export LC_ALL=C.UTF-8
NL=$'\n'
LINE="[^$NL]*"

term() {
	tmux -S "$tmp/tmux" "$@"
}

# usage: launch 'NAME...' [VARIABLE=VALUE...]
launch() {
	term respawn-pane -k "trap : INT
		env ${*:2} setpriv --reuid=65534 --regid=65534 --clear-groups rioctl top $1
		echo \"ended with \$?\"; stty -a; exec sleep 1000"
}

# usage: shows REGEX [OPTION...]; leaves the screen in $screen.
shows() {
	screen=$(term capture-pane -p "${@:2}")
	[[ $screen =~ $1 ]] || { echo "$screen" && false; }
}

fetch tmux /lib/terminfo/s/screen /usr/lib/locale/C.utf8/LC_CTYPE
printf '%s\n' 'set -g status off' 'set -g default-terminal screen' 'set -g default-shell /bin/sh' \
	>tmux.conf
must term -f tmux.conf new-session -d -x 80 -y 24 'exec sleep 1000'
launch ''
eventually "it starts without a link" shows 'There are no links'

start_plant
must chmod 644 /dev/rio/*
eventually "links and nodes appear" shows '10 links, 10 of 10 nodes online'
term send-keys q
eventually "q ends it" shows 'ended with 0'
like "and leaves the terminal as it was" "$screen" ' icanon .* echo '

launch 'line1 dnet eth'
eventually "a link has its cycle time and load" shows \
	"G line1 +rio +online +[0-9.]+ms +[0-9]+ +run, load [0-9]+%"
eventually "a node has its own cycle" shows "G  filler +2/0 +online +(4[5-9]|[5-9][0-9])\.[0-9]ms"
like "and the indicators are spelt out" "$screen" 'COMM green, FAULT off'
is "it fills 24 lines" "$(wc -l <<<"$screen")" 24

term send-keys End Up
eventually "keys select a line" shows "${NL}filler: rio rack"
must rioctl rack write filler 1 0x8001
eventually "bits are shown" shows 'in    0: \.{8} \.{8}  1\.{7} \.{7}1 '
like "in the list too" "$screen" "filler${LINE}0000 8001"
must rioctl rack write filler 2 0x0400
must rioctl rack write filler 2 0
eventually "a pulse between two samples is caught" shows 'Last change: input 2/10 off'

term send-keys Down
must rioctl drive speed conveyor 30Hz
must rioctl drive start conveyor
eventually "a drive has its speed, and the ramp as a trend" shows \
	"conveyor$LINE 30\.0 Hz +$LINE▁${LINE}[▂▃▄▅▆▇]$LINE█"
like "larger, when it is selected" "$screen" "running, speed 30\.0 Hz$LINE$NL +30 Hz$LINE█"
echo "$screen" >"$RIO_OUT/screen.txt"
check "online is green" shows $'\e\\[32m(\e\\[[0-9]+m)*online' -e

cut_wire cable
eventually "a loss shows" shows "r  filler +2/0 +offline +- +[0-9]+\+ "
like "with its cause" "$screen" 'offline \((timeout|no-reply)\): '
term send-keys t
eventually "t leaves only what is in trouble" shows "ACTIVITY *${NL}r  filler"
term send-keys t
mend_wire cable
eventually "the drive comes back faulted" shows "conveyor${LINE}online${LINE}faulted"
term send-keys p
must wait_until shows PAUSED
frozen=$screen
sleep 2
shows .
is "p holds the screen" "$screen" "$frozen"

{
	section 'link many' bus=enip role=scanner address=127.0.1.1
	for number in {1..100}; do
		section "rack a-rather-long-name-of-rack-$number" link=many "address=127.0.1.$((number + 1))"
	done
} >many.ini
must rioctl apply many.ini >/dev/null 2>&1
launch '' LC_ALL=C NO_COLOR=1
eventually "a hundred more nodes are paged" shows 'lines 1 to 13 of 121' -e
check "NO_COLOR leaves no colour" test -z "$(grep -aE $'\e\\[[0-9;]*[34][0-7]m' <<<"$screen")"
check "and the C locale only ASCII" test -z "$(LC_ALL=C grep -aP '[\x80-\xff]' <<<"$screen")"
term send-keys End
eventually "keys reach the others, whose names keep their ends" shows '~[a-z-]*100 +127.0.1.101'
term resize-window -x 120 -y 40
term send-keys Home
eventually "a larger window shows more" shows 'lines 1 to 24 of 121'
term resize-window -x 12 -y 2
eventually "a tiny one is survived" shows "^rio [0-9:]+$NL +NAME *\$"
term resize-window -x 80 -y 24
term send-keys End k k k k k k k k k k
eventually "one of them is selected" shows "${NL}a-rather-long-name-of-rack-100: enip rack"
must rioctl link del many
eventually "the selected node may go" shows 'lines [0-9]+ to [0-9]+ of 20'
term send-keys C-c
eventually "an interrupt ends it well" shows 'ended with 0'

run rioctl top filler
like "without a terminal it prints one sample" "$status $stdout" \
	"^0 time: .*line1 +rio +scanner.*filler +line1"
is "with no escape in it" "${stdout//[^$'\e']/}" ""
start samples rioctl -j top filler --interval 2s --count 2
must wait_until test -s samples.log
must rioctl rack write filler 0 0x0102
reap samples
is "-j lists the bits that changed" "$(tail -n 1 samples.log | json '.nodes[0].changed_inputs')" '[1,8]'
check "a mistyped name gets a suggestion" exits 2 "did you mean 'filler'" rioctl top filer
term kill-server
finish
