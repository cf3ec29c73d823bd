#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# selftests/vm/run, as a user calls it.
# rio-test: timeout=900
# shellcheck disable=SC2016 # The guest's shell expands what is in single quotes.
. "$RIO_TOP/selftests/lib/tap.sh"

vm=$RIO_TOP/selftests/vm/run
mkdir "$tmp/a folder"
cd "$tmp/a folder" || exit
must "$vm" true

run "$vm" sh -c 'printf "[%s]" "$PWD" "$@"; echo trouble >&2; exit 7' - "a  b" '' '$x"' \' -k $'\n'
is "the directory and the arguments arrive unchanged" "$stdout" \
	"[$PWD][a  b][][\$x\"]['][-k]["$'\n'"]"
is "standard error is kept apart" "$stderr" trouble
is "the status is the command's" "$status" 7

run "$vm" --smp --out out sh -c '
	exec 3<>/dev/ttyS2
	stty raw -echo <&3
	printf hello >/dev/ttyS1
	head -c 5 <&3 >/run/out/heard
	sleep 1000 &
	nproc'
is "--smp gives two processors, and a process left behind is no hindrance" "$stdout $status" "2 0"
check "the two UARTs are joined, and --out is writable" prints hello cat out/heard

check "the taint of a warning gives 125" exits 125 "Kernel panic" \
	"$vm" sh -c 'echo 512 >/proc/sys/kernel/tainted'
check "so does a timeout" exits 125 "timed out" "$vm" --timeout 1 sleep 1000
check "a command is needed" exits 2 "command is needed" "$vm" --kernel 6.12
finish
