#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# rioctl link attach.
. "$RIO_TOP/selftests/lib/tap.sh"

state_is() {
	json_is .state "$2" rioctl -j link show "$1"
}

for name in a b; do
	start_wire $name /run/$name /run/$name-far
	must rioctl link add $name bus df1 role master device /run/$name >/dev/null
done
check "links that have their ports are left alone" prints "nothing to attach" rioctl link attach
for name in a b; do
	stop $name
	must wait_until state_is $name detached
done
check "a named link whose port is away is a failure" exits 2 "cannot open /run/a" rioctl link attach a

start_wire b /run/b /run/b-far
run rioctl -j link attach
is "one absent port does not hold up another" \
	"$status $(json '.[name=a].attached' '.[name=b].attached' <<<"$stdout" | xargs)" "0 false true"
eventually "which is in use again" state_is b online

start_wire a /run/a /run/a-far
check "without the right, it says so" exits 0 "a stays detached: .*CAP_NET_ADMIN" \
	setpriv --bounding-set -net_admin rioctl link attach
check "by name" prints "attached link a" rioctl link attach a
check "a wrong name" exits 2 "no such" rioctl link attach c
finish
