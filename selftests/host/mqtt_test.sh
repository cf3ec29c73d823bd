#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# riod's connection to mosquitto: TLS, credentials, the will, and a broker that is away or hung.
. "$RIO_TOP/selftests/lib/tap.sh"

PATH=$PATH:/usr/sbin
# The port is fixed, so each run has a loopback address of its own.
host=127.$(($$ / 256 % 200 + 20)).$(($$ % 256)).9

# certify NAME [OPTION...]: a key and a certificate that vouches for itself.
certify() {
	must openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 \
		-subj "/CN=$1" -keyout "$1.key" -out "$1.crt" "${@:2}" 2>/dev/null
}

start_broker() {
	start broker mosquitto -c mosquitto.conf
	must wait_until grep -q running broker.log
}

status() {
	mosquitto_sub -h "$host" -p 18883 --cafile broker.crt --cert client.crt --key client.key \
		-u plant -P 'p:ss word' -t "$1/status" -C 1 -W 1
}

gateway() {
	printf '%s\n' "[mqtt]" "host = $host" "port = 18883" "topic = $1" "credentials = $2" \
		"ca-file = $3" "cert-file = client.crt" "key-file = client.key" >"$1.ini"
}

cd "$tmp" || exit
certify broker -addext "subjectAltName=IP:$host"
certify client
certify stranger -addext "subjectAltName=IP:$host"
must mosquitto_passwd -b -c passwords plant 'p:ss word'
printf '%s\n' "user $(id -un)" "listener 18883 $host" "certfile broker.crt" "keyfile broker.key" \
	"cafile client.crt" "require_certificate true" "password_file passwords" >mosquitto.conf
printf 'plant:p:ss word\r\n' >right
printf 'plant\nother\n' >wrong

gateway good right broker.crt
start_riod good good.ini
eventually "riod starts without its broker, and says so" grep -q "mqtt: $host port 18883" good.log
start_broker
eventually "it connects once that is there" prints online status good

gateway refused wrong broker.crt
start_riod refused refused.ini
eventually "a wrong password is reported" grep -qi "not authori" refused.log
cp right wrong
eventually "the file is read again" prints online status refused
stop refused KILL
eventually "the will follows a crash" prints offline status refused

gateway wary right stranger.crt
start_riod wary wary.ini
eventually "a broker that nobody vouches for is refused" grep -qi "verif" wary.log
check "and is told nothing" exits 27 "" status wary
stop wary

send_signal broker STOP
sed -i 's/^topic = .*/topic = moved/' good.ini
send_signal good HUP
eventually "a hung broker does not hold up a reload" grep -qx reloaded good.log
send_signal broker CONT
eventually "the new topic is online" prints online status moved
eventually "and the old one is not" prints offline status good
stop good
is "riod ends cleanly" $? 0
eventually "and is offline then" prints offline status moved
finish
