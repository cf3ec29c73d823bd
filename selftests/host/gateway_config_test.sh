#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Faces, maps, routes and brokers in a configuration file: what is refused, and with which words.
. "$RIO_TOP/selftests/lib/tap.sh"

file=$tmp/x.ini

# Each argument is a line, after the example gateway and an adapter link.
write() {
	{
		cat Documentation/examples/gateway.ini
		printf '%s\n' "[database store]" "[link up]" "bus = enip" "role = adapter" "$@"
	} >"$file"
}

taken() {
	write "${@:2}"
	check "$1" rioctl check "$file"
}

refused() {
	write "${@:3}"
	check "$1" exits 1 "x.ini:[0-9]+: .*$2" rioctl check "$file"
}

for example in replace-plc replace-drive controller; do
	check "$example.ini" rioctl check Documentation/examples/$example.ini
done

drive=("[drive f]" "link = up" "address = 127.0.0.2" "profile = abb")
rack=("[rack r]" "link = up" "address = 127.0.0.3" "inputs = 8" "outputs = 8")
taken "a map of parameters" "${drive[@]}" "backend = Conveyor" "map.23.12 = 140 * 0,5" \
	"map.107 = 3 / 2" "param.50.02 = 2"
refused "a drive before a rack" "needs a drive" "${drive[@]}" "backend = filler"
refused "a rack before a drive" "stale run command" "${rack[@]}" "backend = conveyor"
refused "a link as a backend" "is a link" "${rack[@]}" "backend = line1"
refused "itself as a backend" "not on a scanner" "${rack[@]}" "backend = r"
refused "two faces" "already behind 'f'" "${drive[@]}" "backend = axis" "[drive g]" "link = up" \
	"address = 127.0.0.4" "profile = abb" "backend = AXIS"
refused "odd poles" "even" "${drive[@]}" "backend = axis" "poles = 3"
refused "an unknown parameter" "no such parameter" "${drive[@]}" "backend = axis" "map.77.77 = 1"
refused "one mapped twice" "already" "${drive[@]}" "backend = axis" "map.23.12 = 1" "map.2312 = 2"
refused "a factor of 0" "cannot be 0" "${drive[@]}" "backend = axis" "map.23.12 = 174 / 0"
refused "another drive's numbering" "cannot have" "${drive[@]}" "backend = axis" "map.107 = 1.07"
refused "a bad preset" "takes|choice" "${drive[@]}" "backend = axis" "param.50.02 = 99"
refused "a database's sizes" "inputs = 500" "${rack[@]}" "backend = store"

taken "ports" "port.3 = dnet" "port.4 = conveyor" "port.14 = store"
refused "port 0" "port.1 to port.14" "port.0 = dnet"
refused "a port to Remote I/O" "not a DeviceNet scanner" "port.3 = line1"
refused "PCCC to a rack" "not a DF1 link" "${rack[@]}" "pccc = filler"
refused "a station alone" "needs 'pccc'" "${rack[@]}" "pccc-station = 2"

a=("${rack[@]}" "[map a]" "from = r" "to = filler")
b=("[map b]" "from = r" "to = filler")
taken "neighbouring bits" "${a[@]}" "to-offset = 1/7" "${b[@]}" "to-offset = 1/8" "bits = 24"
refused "one bit twice" "map 'b' writes a place in 'filler' that map 'a'" "${a[@]}" \
	"to-offset = 1/8" "${b[@]}" "to-offset = 0/1" "bits = 24"
refused "data over a status word" "status word of map 'a'" "${a[@]}" "status-offset = 2" \
	"${b[@]}" "to-offset = 2/15"
refused "a status word over its own data" "that map 'a'" "${a[@]}" "status-offset = 0"
refused "past the end" "needs 10 bytes .* has 8" "${a[@]}" "to-offset = 4"
refused "bit 8 of a byte" "0 to 7" "${a[@]}" "from-offset = 0/8"
refused "two lengths" "only one" "${a[@]}" "bits = 1" "words = 1"
refused "half a pair" "pairs of words" "${a[@]}" "swap = words"
refused "a scanner's inputs" "only outputs" "${a[@]}" "to-image = inputs"
refused "a command word" "command word" "[map a]" "from = filler" "to = conveyor" "to-offset = 1/1"
taken "a reference" "[map a]" "from = filler" "to = conveyor" "to-offset = 2"
refused "a node behind a face" "sole charge" "${rack[@]}" "backend = filler" "${b[@]}"
refused "a face's inputs" "from its backend" "${rack[@]}" "backend = loopback" "[map a]" \
	"from = filler" "to = r"

printf 'a\nb\nc\n' >"$tmp/three"
taken "a broker" "[mqtt]" "host = ::1" "topic = a/b/" "tls = yes"
refused "a URL" "address alone" "[mqtt]" "host = mqtt://broker:1883"
refused "a wildcard" "no '\+'" "[mqtt]" "host = broker" "topic = a/+"
refused "no credentials" "credentials: .*none" "[mqtt]" "host = broker" "credentials = none"
refused "odd credentials" "USER:PASSWORD" "[mqtt]" "host = broker" "credentials = three"
refused "half a certificate" "together" "[mqtt]" "host = broker" "cert-file = three"
finish
