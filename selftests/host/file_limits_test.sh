#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A file at a limit is read, and one past it is refused, within caps on memory and processor time.
. "$RIO_TOP/selftests/lib/tap.sh"

device='[Device] VendCode = 1; ProdType = 2; ProdCode = 3; MajRev = 4; MinRev = 5;'
port=$'[database plant]\n[link port]\nbus = df1\nrole = master\ndevice = /dev/ttyS9\ndatabase = plant'

# The caps are many times what is needed, and a busy host does not bring them nearer.
capped() (
	ulimit -v 262144 -t 20
	exec "$@"
)

# usage: repeat COUNT TEXT; each & in TEXT becomes the count so far.
repeat() {
	seq "$1" | sed "s/.*/$2/"
}

letters() {
	head -c "$1" /dev/zero | tr '\0' "$2"
}

# These four read their standard input.
config() {
	capped rioctl check -
}

commands() {
	printf '%s\ncommands = /dev/stdin\n' "$port" >"$tmp/port.ini"
	capped rioctl check "$tmp/port.ini"
}

eds() {
	capped rioctl eds show /dev/stdin >/dev/null
}

backup() {
	capped readbackup /dev/stdin
}

# usage: limit TITLE READER MAKER COUNT MESSAGE
limit() {
	check "$1: $4 are read" "$2" < <("$3" "$4")
	check "$1: one more is refused" exits 1 "$5" "$2" < <("$3" $(($4 + 1)))
}

comment() { letters "$1" '#'; }
rows() { repeat "$1" '1,0,0,1,0,5,2,&'; }
long_row() { rows 1 && comment "$1"; }
links() { repeat "$1" '[link l&]\nbus = df1\nrole = slave\ndevice = \/dev\/tty&'; }
maps() { repeat "$1" '[map m&]\nfrom = a\nto = b\nto-offset = &\nwords = 1'; }
keys() { echo '[rack r]' && repeat "$1" 'key& = 1'; }
sections() { echo "$device" && repeat $(($1 - 1)) '[S&]'; }
entries() { echo "$device" && repeat $(($1 - 5)) 'K& = 1;'; }
fields() { echo "$device K =" && letters $(($1 - 6)) , && echo ';'; }
values() {
	printf 'format = rio-backup\nversion = 1\nprofile = rack\nidentity.0 = 1.1.1\n'
	repeat $(($1 - 2)) 'param.0.& = 1' && echo end
}
long_value() { values 3 && comment "$1"; }

limit "bytes in a configuration's line" config comment 4096 ':1: the line is longer than .* 4096'
limit "links" config links 256 ':1025: more than 256 links'
limit "sections" config maps 8192 ':40961: more than 8192 sections'
check "1024 keys are looked at" exits 1 "needs the key 'link'" config < <(keys 1024)
check "and one more is not" exits 1 ':1026: more than 1024 keys' config < <(keys 1025)
limit "commands" commands rows 1000 ':1001: a list can have at most 1000 commands'
limit "bytes in a command list's line" commands long_row 32768 ':2: the line is longer .* 32768'
limit "EDS sections" eds sections 1024 ':1025: more than 1024 sections'
limit "EDS entries" eds entries 100000 'more than 100000 entries'
limit "EDS fields" eds fields 2000000 ':2: more than 2000000 fields'
limit "values in a backup" backup values 20000 ':20003: .* at most 20000 values'
limit "bytes in a backup's line" backup long_value 4096 ':7: the line is longer .* 4096'

for reader in config:4194304 commands:4194304 eds:16777216 backup:4194304; do
	message="larger than the limit of ${reader#*:} bytes"
	check "${reader%:*}: /dev/zero is refused" exits 1 "$message" "${reader%:*}" </dev/zero
	check "${reader%:*}: so is an endless pipe" exits 1 "$message" "${reader%:*}" < <(yes)
done

check "a list of nothing but brackets is refused" exits 1 'no command' commands \
	< <(yes '[' | head -c 4194304)
check "an EDS of nothing but commas is refused" exits 1 'is this an EDS file' eds \
	< <(letters 16777216 ,)
finish
