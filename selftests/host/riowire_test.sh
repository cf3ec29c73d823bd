#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# riowire, through its ptys. That bytes did not arrive is shown by later ones arriving first.
. "$RIO_TOP/selftests/lib/tap.sh"

# This shell is no session leader, so opening a pty does not make it our terminal.
a=$tmp/new/folder/a b=$tmp/b c=$tmp/c

# usage: receive DESCRIPTOR COUNT
receive() {
	timeout 30 head -c "$2" <&"$1"
}

hears() {
	prints "$2" receive "$1" ${#2}
}

# The kernel counts each time that a process goes to sleep.
is_asleep() {
	local before

	before=$(grep -E '^(State|voluntary)' "/proc/$1/status")
	sleep 0.2
	[[ $before = *sleeping* ]] && prints "$before" grep -E '^(State|voluntary)' "/proc/$1/status"
}

# usage: through OPTION...; sends $tmp/sent over a new cable, and prints what arrives
through() {
	start_wire other "$@" "$tmp/x" "$tmp/y"
	exec 6<"$tmp/y"
	cat "$tmp/sent" >"$tmp/x"
	receive 6 "${count:-256}"
	exec 6<&-
	stop other
}

printf '%b' "$(printf '\\x%02x' {0..255})" >"$tmp/sent"

start_wire cable "$a" "$b" "$c"
check "each path is a terminal, in folders made for it" test -c "$a" -a -c "$b" -a -c "$c"
eventually "it sleeps while no end is open" is_asleep "$(pid_of cable)"

exec 3<>"$a" 4<>"$b" 5<>"$c"
printf one >&3
check "the second end hears the first" hears 4 one
check "so does the third" hears 5 one
printf two >&4
check "an end does not hear itself" hears 3 two
must hears 5 two

printf unread >&3
must hears 4 unread
exec 5>&-
printf missed >&3
must hears 4 missed
eventually "it sleeps after an end is closed" is_asleep "$(pid_of cable)"
exec 5<>"$c"
printf fresh >&3
check "a reopened end gets no stale bytes" hears 5 fresh
must hears 4 fresh

# Far more than the third end's pty can hold.
flood() {
	for _ in {1..100}; do
		printf '%2000s' x >&3
		hears 4 "$(printf '%2000s' x)" || return
	done
}
check "an end that does not read holds nobody up" flood
eventually "it sleeps while that end is full" is_asleep "$(pid_of cable)"
exec 5>&-

cut_wire cable
printf lost >&3
must wait_until is_asleep "$(pid_of cable)"
mend_wire cable
printf back >&3
check "a cut cable loses bytes, and a mended one carries them" hears 4 back

check "a path in use is refused" exits 2 "in use" riowire "$b" "$tmp/d"
exec 3>&- 4>&-
stop cable
is "it ends cleanly on SIGTERM" $? 0
check "and removes its links" test ! -L "$a" -a ! -L "$b" -a ! -L "$c"

start_wire cable "$a" "$b"
stop cable KILL
start_wire cable "$b" "$a"
check "links left by a killed cable are replaced" test -c "$a" -a -c "$b"
stop cable

through >"$tmp/got"
check "all 256 values pass unchanged, from an end that closes at once" cmp "$tmp/sent" "$tmp/got"

start_wire cable "$a" "$b"
exec 4<"$b"
seq 100000 | tee "$tmp/burst" >"$a"
receive 4 "$(wc -c <"$tmp/burst")" >"$tmp/got"
check "a burst far larger than a pty's buffer arrives whole" cmp "$tmp/burst" "$tmp/got"
exec 4<&-
stop cable

before=${EPOCHREALTIME/./}
through --baud 9600 >"$tmp/got"
check "256 bytes at 9600 baud take at least 266 ms" test $((${EPOCHREALTIME/./} - before)) -ge 266000
check "and arrive whole" cmp "$tmp/sent" "$tmp/got"

through --corrupt 100% --seed 5 >"$tmp/got"
is "--corrupt 100% changes every byte" "$(cmp -l "$tmp/sent" "$tmp/got" | wc -l)" 256
through --corrupt 1 --seed 5 >"$tmp/again"
check "a seed repeats its faults" cmp "$tmp/got" "$tmp/again"
count=64 through --drop 0.5 >"$tmp/got"
check "--drop loses bytes" exits 1 differ cmp -n 64 "$tmp/sent" "$tmp/got"
count=512 through --repeat 100% >"$tmp/got"
check "--repeat delivers a burst twice" cmp <(cat "$tmp/sent" "$tmp/sent") "$tmp/got"

echo precious >"$tmp/file"
ln -s file "$tmp/link"
check "a regular file is refused" exits 2 "file: exists" riowire "$a" "$tmp/file"
check "so is a link to one" exits 2 "link: is in use" riowire "$a" "$tmp/link"
check "so is a path below one" exits 2 "Not a directory" riowire "$a" "$tmp/file/b"
check "which leaves the file alone" prints precious cat "$tmp/link"
check "and no link behind" test ! -L "$a"
check "one path is too few" exits 1 "two paths" riowire "$a"
check "a path cannot be named twice" exits 1 twice riowire "$a" "$a"
for option in --baud={0,-1,9600x,,99999999999999999999} --drop={2,nan,%,} --corrupt=101% --seed=x; do
	check "$option is refused" exits 1 "${option%=*}: " riowire "$option" "$a" "$b"
done
check "an unknown option is refused" exits 1 help riowire --parity "$a" "$b"
check "--help explains" exits 0 "Usage.*SIGUSR1" riowire --help
finish
