#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Everything in the lists of selftests/released/ is still true, and nothing new is left out of them.
# RIO_RECORD=1 adds what is new. No line of a list may ever change or go.
. "$RIO_TOP/selftests/lib/tap.sh"
. "$RIO_TOP/selftests/lib/pin.sh"

abi=(python3 -B "$RIO_TOP/selftests/host/abi.py" "${CC:-cc}")

exported() {
	objdump -p "$RIO_TOP/build/lib/librio.so" | awk '$1 == "SONAME" { print $2 }'
	nm -D --defined-only "$RIO_TOP/build/lib/librio.so" | awk '$2 == "T" { print $3 }'
}

# usage: undocumented PAGE... <NAMES
undocumented() {
	local name text

	text=$(cat "$@")
	sort -u | while read -r name; do
		[[ $text =~ (^|[^[:alnum:]_-])"$name"($|[^[:alnum:]_-]) ]] || echo "$name"
	done
}

pin abi "${abi[@]}"
check "32-bit programs see the same ABI" diff "$tmp/now" \
	<("${abi[@]}" -m32 -idirafter "/usr/include/$("${CC:-cc}" -print-multiarch)" | sort -u)
pin symbols exported
is "librio exports what its header declares" "$(sed -n 's/@.*//p' "$tmp/now" | sort)" \
	"$(sed -n 's/^function .*\b\(rio_\w*\) (.*/\1/p' "$released/abi.txt" | sort)"
pin keys keys

cd "$RIO_TOP/Documentation" || exit
is "the manual has each ioctl" \
	"$(awk '$1 == "ioctl" { print $2 }' "$released/abi.txt" | undocumented ioctls.rst)" ""
is "and each key" \
	"$(awk '$1 == "key" { sub(/\.\*$/, "", $4); print $4 }' "$released/keys.txt" |
		undocumented ./*.rst)" ""

for header in "$RIO_TOP"/uapi/rio/*.h "$RIO_TOP/tools/lib/librio.h"; do
	check "${header##*/} stands alone in C99" "${CC:-cc}" -std=c99 -pedantic -Wall -Wextra -Werror \
		-fsyntax-only -I"$RIO_TOP/uapi" -xc - <<<"#include \"$header\""$'\nint x;'
done
finish
