#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# riod without the module, against a client that is not ours: the npm package st-ethernet-ip.
. "$RIO_TOP/selftests/lib/tap.sh"

[ ! -d /sys/module/rio ] || skip_all "riod would use this machine's own rio module"

# The ports are fixed, so each run has loopback addresses of its own.
net=127.$(($$ / 256 % 200 + 20)).$(($$ % 256))

NODE_PATH=$(selftests/lib/npm-fetch st-ethernet-ip 2.7.5) || bail "cannot install st-ethernet-ip"
export NODE_PATH
sed "s/127.0.0.2/$net.2/" Documentation/examples/abb-drive.ini >"$tmp/drive.ini"
start_riod drive --state "$tmp" "$tmp/drive.ini"

# usage: list_services CONTEXT, of eight letters
list_services() {
	printf '\4\0\0\0\0\0\0\0\0\0\0\0%s\0\0\0\0' "$1"
}

# Three requests and a half, then the rest, a NOP of 5000 bytes and one more.
{
	for n in 1 2 3 4; do
		list_services "request$n"
	done
	printf '\0\0\x88\x13'
	head -c 5020 /dev/zero
	list_services request5
} >"$tmp/requests"
exec 3<>"/dev/tcp/$net.2/44818"
head -c 84 "$tmp/requests" >&3
timeout 30 head -c 150 <&3 >"$tmp/replies"
tail -c +85 "$tmp/requests" >&3
timeout 30 head -c 100 <&3 >>"$tmp/replies"
exec 3<&-
is "requests that arrive together are answered in order" \
	"$(grep -ao 'request.' "$tmp/replies" | xargs)" "request1 request2 request3 request4 request5"

run timeout 60 node selftests/host/enip_client.js "$net.1" "$net.2"
is "the client finishes" "$status $stderr" "0 "
mapfile -t found <<<"$stdout"
is "it reads and writes unconnected" "${found[*]:0:3}" \
	"name AC drive with FEIP-21 vendor 46 accel 200"
is "and over class 3" "${found[*]:3:3}" "name AC drive with FEIP-21 vendor 46 accel 201"
is "it runs the motor over class 1" "${found[6]:-}" "inputs f4048403"
is "and reverses and stops it beside silent and deaf clients" "${found[*]:7}" \
	"inputs f8043efe inputs 70030000"
eventually "the drive faults when the client has gone" grep -q "has faulted" "$tmp/drive.log"
check "what it wrote is kept" grep -q '2312.*201' "$tmp/sim-pump.abb.state"

check "a second riod is refused the address" exits 2 "port 44818 of $net.2.*another" \
	riod "$tmp/drive.ini"
check "riod ends cleanly" stop drive
check "a scanner needs the module" exits 2 "needs the rio module" \
	riod Documentation/examples/abb-scanner.ini
finish
