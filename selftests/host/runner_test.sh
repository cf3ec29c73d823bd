#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The runner must never take a broken test for a passing one, nor must tap.sh's conditions.
. "$RIO_TOP/selftests/lib/tap.sh"

# usage: count OUTPUT [PROBLEM]; prints the numbers passed, failed and skipped
count() {
	PYTHONPATH=$RIO_TOP/selftests/runner python3 -Bc 'import sys, tap
result = tap.parse(sys.argv[1].replace(";", "\n"), sys.argv[2] or None)
print(result.passed, len(result.failures), result.skipped)' "$1" "${2:-}"
}

while IFS='|' read -r title expected output problem; do
	check "$title" prints "$expected" count "$output" "$problem"
done <<'END'
passes are counted|2 0 0|1..2;ok 1 - a;# not ok;ok 2 b
a failure is counted once|1 1 0|ok 1;not ok 2;1..2|exit status 1
no plan is a failure|1 1 0|ok 1
so is stopping early|1 1 0|1..2;ok 1
so is a crash after the last test|1 1 0|1..1;ok 1|exit status 139
so is a timeout after a failure|0 2 0|1..1;not ok 1|timed out
so is bailing out|1 1 0|1..1;ok 1;Bail out! no
so is silence|0 1 0|
so is an empty plan|0 1 0|1..0
unless it gives a reason|0 0 1|1..0 # SKIP absent
skips are not passes|0 0 2|1..2;ok 1 # SKIP why;not ok 2 # SKIP cmocka
each group of cmocka has a plan|2 0 0|1..1;ok 1;1..1;ok 1
END

document='[{"name":"a.b","inputs":[1,2],"speed":29.5},{"name":"c","on":true}]'
check "json follows paths" prints '[1,2] 2 2 true' \
	json '[0].inputs' '[0].inputs[1]' '.|length' '.[name=c].on' <<<"$document"
check "json refuses a missing member" exits 1 "no " json '[2]' <<<"$document"
check "json refuses trailing text" exits 2 "not JSON" json . <<<"$document x"
check "json_between accepts" json_between '[name=a.b].speed' 29 30 echo "$document"
check "json_between refuses" exits 1 29.5 json_between '[0].speed' 30 31 echo "$document"
check "json_is refuses" exits 1 a.b json_is '[0].name' c echo "$document"
check "prints refuses a failed command" exits 1 "status 1" prints "" false
WAIT_TIMEOUT=0 check "wait_until gives up" exits 1 "gave up" wait_until false
finish
