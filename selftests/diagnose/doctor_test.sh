#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rio-test: can once
# Each of rioctl doctor's checks, with the fault that it is for.
# shellcheck source=selftests/diagnose/plant.sh
. "$RIO_TOP/selftests/diagnose/plant.sh"

declare -A tried=()

examine() {
	run rioctl -j doctor "$@"
}

# usage: found CHECK SEVERITY NAME MESSAGE ADVICE; the last two are regular expressions.
found() {
	local name=${3:+\"$3\"} pattern

	pattern="\"check\":\"$1\",\"severity\":\"$2\",\"name\":${name:-null},"
	pattern+="\"message\":\"[^\"]*$4[^\"]*\",\"advice\":\"[^\"]*$5"
	tried[$1]=1
	[[ $stdout =~ $pattern ]] || { echo "${stdout#*\"findings\"}" && false; }
}

finds() {
	examine
	found "$@"
}

silent_on() {
	[[ $stdout != *"\"name\":\"$1\""* ]] || { echo "${stdout#*\"findings\"}" && false; }
}

as_nobody() {
	run setpriv --reuid=65534 --regid=65534 --clear-groups rioctl -j doctor
}

# The machine

fetch script
must rmmod rio
examine
check "the module is not loaded" found module error '' 'not loaded' 'modprobe rio'
is "which is a refusal" "$status $(json .errno <<<"$stdout")" "2 EIO"
check "and it stays unloaded" test ! -e /sys/module/rio
run unshare -m sh -c 'mount -t tmpfs none /lib/modules && exec rioctl -j doctor'
check "or not built for this kernel" found module error '' 'not loaded' 'dkms autoinstall'
must modprobe rio
examine
check "there are no links" found applied note '' 'no links' 'rioctl apply'

section 'link a' bus=rio role=scaner >bad.ini
examine bad.ini
check "a mistake in the file" found file error '' "bad.ini:3: .*mean 'scanner'" Mend
is "is a bad file" "$status" 1

start_wire spare "$tmp/tty1" "$tmp/tty2" "$tmp/tty3"
ln -s "$(command -v sleep)" agetty
start getty sh -c 'exec ./agetty 1000 <tty1'
must ip link add vdown type vcan
must ip link set can0 up type can bitrate 500000
must ip link set can1 up type can bitrate 1000000
must ip -batch - <<-EOF
	link add lan0 up type veth peer name lan1
	address add 10.9.0.1/24 dev lan0
	address add 10.9.1.1/24 dev lan1
EOF
{
	section 'link unplugged' bus=rio role=scanner device=/dev/ttyUSB7
	section 'link taken' bus=df1 role=master device=tty1
	section 'link usb' bus=df1 role=master device=tty2
	section 'link console' bus=df1 role=monitor device=/dev/ttyS0
	section 'link gone' bus=devicenet role=scanner device=can7
	section 'link down' bus=devicenet role=scanner device=vdown
	section 'link slow' bus=devicenet role=scanner device=can0 baud=125k
	section 'link fast' bus=devicenet role=scanner device=can1
	section 'link foreign' bus=enip role=scanner address=10.9.2.1
	section 'link pulled' bus=enip role=scanner address=10.9.0.1
	section 'link off' bus=enip role=scanner address=10.9.1.1
} >host.ini
must wait_until grep -q agetty "/proc/$(pid_of getty)/comm"
timer=/sys/dev/char/$(stat -Lc %Hr:%Lr tty2)/device
run unshare -m sh -c "mount -t tmpfs none /sys/dev/char && mkdir -p $timer &&
	echo 16 >$timer/latency_timer && exec rioctl -j doctor host.ini"
check "a port is missing" found port error unplugged 'ttyUSB7: No such' 'Plug the adapter in'
check "a getty" found port-users error taken "agetty .process $(pid_of getty)" 'serial-getty@'
check "the console" found port-users error console "kernel's console" console=ttyS0
check "a slow latency timer" found latency warning usb '16 ms' "echo 1 >$timer/latency_timer"
check "an interface is missing" found interface error gone can7 'load its driver'
check "or down" found interface error down 'vdown is down' 'ip link set vdown up'
check "another bit rate" found bit-rate error slow 'can0 runs at 500000' 'bitrate 125000'
check "or none of DeviceNet's" found bit-rate error fast 1000000 'discover can1 --listen'
check "an address that is not ours" found interface error foreign 10.9.2.1 "machine's own"
check "no carrier" found interface error pulled 'lan0 has no carrier' cable
check "Ethernet is down" found interface error off 'lan1 is down' 'ip link set lan1 up'
stop getty
must ip -batch - <<-EOF
	link set can1 down
	link set can1 up type can bitrate 125000 listen-only on
EOF
examine host.ini
check "an interface only listens" found interface error fast 'only listens' 'listen-only off'
check "a port that is free again is fine" silent_on taken

# A healthy plant

start_plant
eventually "a healthy plant gets no advice" json_is .findings '[]' rioctl -j doctor gateway.ini
check "and in words" prints "Found nothing wrong; 10 links and 10 nodes are set up." rioctl doctor
run rioctl doctor --all gateway.ini
like "--all lists the checks" "$stdout" 'ok +port-users +no getty'
checks=$(awk '$1 == "ok" { print $2 }' <<<"$stdout" | sort | xargs)

as_nobody
check "no udev rule" found permissions error '' 'may not read /dev/rio/' 'udev rule'
must chown :dialout /dev/rio/*
as_nobody
check "not in the group" found permissions error '' 'may not read' 'usermod -aG dialout'
must chmod 664 /dev/rio/*
as_nobody
check "who may only look is told so" found permissions note '' 'not write' usermod
is "which is no error" "$status" 0
must chmod 666 /dev/rio/filler
check "mode 0666" finds permissions warning '' 'every user .*filler' 0660
must chmod 660 /dev/rio/*

sed 's/^size=1\/2/size=1\/4/; /^b[lt].*3\/0/d' gateway.ini >edited.ini
examine edited.ini
check "a file that was not applied" found applied error '' 'filler differs' 'apply edited.ini'

cut_wire cable
eventually "a pulled cable" finds silence error line1 'none of its 2 nodes' polarity
check "is one finding, and not one for each node" silent_on filler
must wait_until node_is sim-conveyor state offline
mend_wire cable
eventually "the drive has faulted since" finds drive error conveyor faulted 'drive faults conveyor'
check "and the loss is remembered" found dropouts warning conveyor 'dropped out 1 time' 'rack show'
on_terminal rioctl doctor
like "a terminal gets colour, and lines that fit" "$screen" \
	$'\e\\[31merror\e\\[0m +conveyor: [^\n]*\n[^\n]{40,80}\n {9}[^ ]'
echo "$screen" >"$RIO_OUT/screen.txt"
stop gateway
examine
check "riod has stopped" found riod error eth 'server' 'systemctl start riod'
check "which explains its nodes" silent_on pump
stop plant
check "a node has no backend" finds riod error sim-filler no-backend 'Start riod'
must rioctl link del line1 field dnet trunk eth switch scada plc-port

# A plant with every mistake

for wire in a b c d e f g; do
	start_wire $wire "$tmp/${wire}1" "$tmp/${wire}2"
done
{
	section 'link hose' bus=rio role=adapter device=a2
	section 'rack small' link=hose address=1/0 size=1/4
	section 'rack locks' link=hose address=2/0 size=1/4 restart-lockout=yes
	section 'rack plain' link=hose address=3/0 size=1/4
	section 'rack idle' link=hose address=4/0 size=1/4
	section 'link line' bus=rio role=scanner device=a1 interscan=50ms
	section 'rack large' link=line address=1/0 size=1/2
	section 'rack locked' link=line address=2/0 size=1/4
	section 'rack analog' link=line address=3/0 size=1/4 'btr.1/0=2 words every 1s'
	section 'rack absent' link=line address=5/0 size=1/4
	section 'link first' bus=rio role=scanner device=b1 interscan=50ms
	section 'rack nobody' link=first address=1/0 size=1/4
	section 'link deaf' bus=rio role=scanner device=c1
	section 'rack unheard' link=deaf address=1/0 size=1/4

	section 'link trunk' bus=devicenet role=adapter device=vcan0
	section 'rack narrow' link=trunk address=5 inputs=2 outputs=2
	section 'rack newer' link=trunk address=6 inputs=1 revision=2.1
	section 'rack spare' link=trunk address=63
	section 'drive factory' link=trunk address=12 profile=ultra100 backend=motor
	section 'link dnet' bus=devicenet role=scanner device=vcan0 interscan=50ms mode=run
	section 'rack wide' link=dnet address=5 inputs=4 outputs=2
	section 'rack older' link=dnet address=6 revision=1.1
	section 'rack replaced' link=dnet address=7
	section 'drive axis' link=dnet address=12 profile=ultra100

	section 'link unanswered' bus=df1 role=master device=d1 ack-timeout=50ms
	section 'link crc' bus=df1 role=master device=e1 ack-timeout=50ms check=bcc
	section 'link bcc' bus=df1 role=slave device=e2
	section 'link host' bus=df1 role=master device=f1 timeout=100ms
	section 'link picky' bus=df1 role=slave device=f2 address=9
	section 'database store'
	section 'link lister' bus=df1 role=master device=g1 database=store commands=wrong.csv
	section 'database memory'
	section 'link server' bus=df1 role=slave device=g2 database=memory
} >wrong.ini
echo 1,0,1,3,0,1,502,N,200,0,0 >wrong.csv
start babble sh -c 'exec <>c2 >&0; stty -echo
	while :; do printf "~not a frame~"; sleep 0.15; done'
start_riod wrong wrong.ini
must rioctl wait locked analog axis --timeout 60s
must rioctl link add second bus rio role scanner device b2 >/dev/null
must rioctl link add twin bus devicenet role scanner device vcan0 address 5 >/dev/null
for link in unanswered crc host; do
	rioctl df1 status $link 1 2>/dev/null
done
eventually "a spare at 63" finds strangers error replaced 'waits at 63' 'commission dnet 63 7'
eventually "a duplicate address" finds duplicate error twin '5 is in use' "free 'address'"
check "a second scanner" found duplicate error second 'scanner' 'Unplug the other'
check "traffic that is not ours" found cable error deaf 'cannot decode' "'baud'"
check "a rack's size" found size error large '1/2 rack, but the device is 1/4' switches
check "a node's sizes" found size error wide 'code 77' "'inputs' and 'outputs'"
check "a key" found key error older revision 'keying = compatible'
check "an absent rack" found online error absent no-reply 'link discover line'
check "a rack that no scanner lists" found online warning idle no-scanner 'its scanner runs'
check "a drive as it left the factory" found drive error axis 'not set up' 'drive set axis'
check "a block transfer to an empty slot" found blocks warning analog 'from 1/0' 'rack show analog'
check "nothing answers on DF1" found silence error unanswered 'ever answered' 'null modem'
check "the wrong check" found silence error bcc NAK 'bcc or crc'
check "the wrong station" found silence error picky 'another station' any-station
check "a command that fails" found commands error lister 'registers of store' 'df1 errors lister'
check "program mode" found outputs note line 'program mode' 'link mode line run'
stop babble
eventually "damaged frames" finds noise warning deaf 'frames were damaged' terminators
must canplayer -t -I <(printf '(0.000000) vcan0 20000004#0001000000000000\n%.0s' {1..200})
eventually "a controller that overruns" finds overruns warning dnet 'lost frames 200 times' chrt

must rioctl link mode line run
cut_wire a
must wait_until node_is locks state lockout
mend_wire a
must rioctl rack inhibit absent
eventually "restart lockout" finds lockout error locked lockout 'restart button'
check "and on an adapter" found lockout error locks lockout 'rack resume locks'
check "an inhibited rack" found online note absent inhibited 'rack resume absent'
stop b
start_wire b "$tmp/b1" "$tmp/b2"
check "a port that is back" finds port error second 'lost its port' 'link attach second'

is "every check has had its fault" "$(printf '%s\n' "${!tried[@]}" | sort | xargs)" "$checks"
finish
