#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Real interfaces: a ring of network namespaces, duplicate addresses, and addresses that riod sets.
#
# This namespace is the ring's supervisor, at 10.0.0.1, and reaches the ring through whichever of
# its two ports a real one would not block.
# rio-test: realtime

# shellcheck source=selftests/enip/plant.sh
. "$RIO_TOP/selftests/enip/plant.sh"

start_node() {
	start_ready "$1" nsenter --net="/run/netns/$1" riod --state "$tmp" "$tmp/$1.ini"
}

has_address() {
	ip -n "$1" address show br0 | grep -q " $2/24"
}

# usage: cable NAMESPACE PORT NAMESPACE PORT, where $$ is this one.
cable() {
	echo "link add name $2 netns $1 type veth peer name $4 netns $3"
}

# What a supervisor does about a fault: node c is now reached, and heard, through the second port.
unblock_second() {
	ip route add 10.0.0.4 dev second &&
		tc qdisc add dev second ingress &&
		tc filter add dev second ingress protocol ip bpf bytecode '1,6 0 0 4294967295' \
			action mirred ingress redirect dev first
}

block_second() {
	ip route del 10.0.0.4 && tc qdisc del dev second ingress
}

must modprobe -a bridge veth sch_ingress cls_bpf act_mirred
must ip -batch - <<END
netns add a
netns add b
netns add c
$(cable $$ first a port1)
$(cable a port2 b port1)
$(cable b port2 c port1)
$(cable c port2 $$ second)
link set first address 02:00:00:00:00:01 up
link set second address 02:00:00:00:00:01 arp off up
address add 10.0.0.1/24 dev first
END
# A blocked port says nothing. The debug kernel has no IPv6.
[ ! -d /proc/sys/net/ipv6 ] || echo 1 >/proc/sys/net/ipv6/conf/second/disable_ipv6
section gateway "link eth" bus=enip role=scanner address=10.0.0.1 mode=run
start_ready sniff sniff first "$RIO_OUT/wire.pcap"
host=2
for name in a b c; do
	must ip -n $name -batch - <<-END
		link set lo up
		link add br0 up type bridge
		link set port1 master br0 up
		link set port2 master br0 up
	END
	section $name "link ring-$name" bus=enip role=adapter allow=10.0.0.1 ring=br0 \
		set-addresses=br0
	section $name "drive sim-$name" link=ring-$name address=10.0.0.$host profile=abb \
		protocol=odva backend=motor
	section gateway "drive $name" link=eth address=10.0.0.$((host++)) profile=abb \
		protocol=odva rpi=100ms timeout=10s multicast=yes
	start_node $name
done
start_ready supervisor supervisor first second
start_riod gateway "$tmp/gateway.ini"

check "each node sets its address, and is scanned by multicast" rioctl wait a b c
check "a broadcast finds them" json_is '.nodes[2].address' 10.0.0.4 rioctl -j link discover eth
eventually "beacons come round" logged supervisor normal
eventually "and the nodes know the ring is whole" attribute_is b 0x47 1 2 '[0]'
check "and who supervises it" attribute_is b 0x47 1 10 '[1,0,0,10,2,0,0,0,0,1]'
send_signal supervisor USR1
eventually "they sign on in order" logged supervisor 'signed on: 1 4 3 2$'
is "and no bridge passes the list on as it was" "$(grep -c 'signed on' "$tmp/supervisor.log")" 1

must rioctl drive speed c 900rpm
must rioctl drive start c
must wait_until drive_is c speed 900
must ip neigh replace 10.0.0.4 dev second lladdr "$(ip -n c -j link show br0 | json '.[0].address')"
must ip -n c neigh replace 10.0.0.1 dev br0 lladdr 02:00:00:00:00:01
must ip -n b link set port2 down
must unblock_second
eventually "a node reports the cut" logged supervisor 'status 0x01 from 3'
eventually "as does its neighbour" logged supervisor 'status 0x02 from 4'
must rioctl drive speed c 800rpm
eventually "the drive beyond the cut is scanned the other way round" drive_is c speed 800
eventually "the far node knows the ring is broken" attribute_is c 0x47 1 2 '[1]'
eventually "and which of its ports is down" attribute_is c 0xf6 1 2 '[18,0,0,0]'
# Locate_Fault is sent once, and a node ignores it until the fault has been announced.
must wait_until attribute_is a 0x47 1 2 '[1]'
send_signal supervisor USR2
eventually "a node with both links checks its neighbours" logged supervisor 'checked by 2'
must ip -n b link set port2 up
must block_second
eventually "the mended ring is whole" attribute_is c 0x47 1 2 '[0]'
check "and that drive has run throughout" drive_is c speed 800

must rioctl drive set a 51.08 20 >/dev/null
must rioctl drive set a 51.27 1 >/dev/null
eventually "a client may move a node where the file allows it" has_address a 10.0.0.20
stop a
check "riod takes away what it added" exits 1 '' has_address a 10.0.0.20
must ip -n b address add 10.0.0.20/24 dev br0
start_node a
eventually "the move is kept, and an address in use is not taken" node_is sim-a reason duplicate
check "nor added" exits 1 '' has_address a 10.0.0.20
check "the network indicator is red" attribute_is sim-a 1 1 102 '[4]'

# Looking for a neighbour, the newcomer names itself once a second.
must ip -n a address add 10.0.0.3/24 dev br0
must nsenter --net=/run/netns/a bash -c 'echo >/dev/udp/10.0.0.99/9'
eventually "a node gives way to a rival that insists" node_is sim-b reason duplicate
finish
