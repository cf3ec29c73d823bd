#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# No released JSON key may go or change its type. To record more, add the new lines of
# $RIO_OUT/json.txt to selftests/released/json.txt.
. "$RIO_TOP/selftests/lib/tap.sh"

export LC_ALL=C

# Settings and counters are named by the configuration and the module, which have lists of their own.
# shellcheck disable=SC2016
flatten='
def leaves($path):
	if type == "object" and ($path | test("[.](settings|counters)$") | not) then
		to_entries[] | .key as $key | .value | leaves($path + "." + $key)
	elif type == "array" then
		"\($path) array", (.[] | leaves($path + "[]"))
	else
		"\($path) \(type)"
	end;
split("\t") | .[0] as $command | .[1] | fromjson | "\($command): \(leaves(""))"'

jq -Rr "$flatten" "$RIO_OUT/answers" | grep -v ' null$' | sort -u >"$RIO_OUT/json.txt"
grep -v '^#' "$RIO_TOP/selftests/released/json.txt" | sort >"$tmp/released"

check "the list of keys is there" test -s "$tmp/released"
check "no key has gone" prints "" comm -23 "$tmp/released" "$RIO_OUT/json.txt"
check "keys are in lower case, and a time has no unit in its key" exits 1 '^$' \
	grep -E ': .*([^][a-z0-9_. ]|_[mnu]?s )' "$RIO_OUT/json.txt"
check "an address is a string on every bus" exits 1 '^$' \
	grep '[.]address number' "$RIO_OUT/json.txt"
finish
