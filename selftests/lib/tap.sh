# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests written in bash. Documentation/testing.rst describes each function. A test sources
# this file, makes its checks and ends with "finish"; one that stops short of that has no plan,
# and so fails.

tap_count=0
tap_failures=0
declare -A tap_pids=()
tmp=$(mktemp -d)
trap tap_cleanup EXIT
trap 'exit 143' TERM

tap_cleanup() {
	local name

	for name in "${!tap_pids[@]}"; do
		stop "$name" KILL
	done
	rm -rf "$tmp"
}

# Results

diag() {
	local line

	while IFS= read -r line; do
		echo "# $line"
	done <<<"$*"
}

pass() {
	echo "ok $((++tap_count)) - $1"
}

fail() {
	echo "not ok $((++tap_count)) - $1"
	[ $# -lt 2 ] || diag "${*:2}"
	tap_failures=$((tap_failures + 1))
	return 1
}

skip() {
	echo "ok $((++tap_count)) - $1 # SKIP $2"
}

skip_all() {
	echo "1..0 # SKIP $1"
	exit 0
}

need_shared() {
	[ -n "${RIO_SHARED:-}" ] || skip_all "the reference files are absent"
}

tap_show_logs() {
	local log

	for log in "$tmp"/*.log; do
		[ ! -s "$log" ] || diag "${log##*/}:"$'\n'"$(tail -n 30 "$log")"
	done
}

bail() {
	echo "Bail out! $*"
	tap_show_logs
	exit 1
}

finish() {
	[ "$tap_failures" = 0 ] || tap_show_logs
	echo "1..$tap_count"
	exit $((tap_failures > 0))
}

# Conditions: each is a command, and says what it found when it fails.

# shellcheck disable=SC2034
run() {
	status=0
	"$@" >"$tmp/.stdout" 2>"$tmp/.stderr" || status=$?
	stdout=$(<"$tmp/.stdout")
	stderr=$(<"$tmp/.stderr")
}

tap_mismatch() {
	printf 'expected: %s\n     got: %s\n' "$1" "$2"
	return 1
}

prints() {
	local got

	got=$("${@:2}") || tap_mismatch "success" "status $?: $got" || return
	[ "$got" = "$1" ] || tap_mismatch "$1" "$got"
}

exits() {
	local got code=0

	got=$("${@:3}" 2>&1) || code=$?
	[[ $code = "$1" && $got =~ $2 ]] || tap_mismatch "status $1, /$2/" "status $code, $got"
}

json_is() {
	local got

	got=$("${@:3}")
	got=$(json "$1" <<<"$got") || return
	[ "$got" = "$2" ] || tap_mismatch "$1 = $2" "$got"
}

json_between() {
	local got

	got=$("${@:4}")
	got=$(json "$1" <<<"$got") || return
	awk -v x="$got" -v low="$2" -v high="$3" \
		'BEGIN { exit !(x == x + 0 && x >= low && x <= high) }' ||
		tap_mismatch "$1 from $2 to $3" "$got"
}

wait_until() {
	local deadline=$((SECONDS + ${WAIT_TIMEOUT:-30})) pause=20

	until "$@" >"$tmp/.attempt" 2>&1; do
		if [ $SECONDS -ge $deadline ]; then
			echo "gave up waiting for: $*"
			cat "$tmp/.attempt"
			return 1
		fi
		sleep "${pause}e-3"
		pause=$((pause < 300 ? pause * 2 : pause))
	done
}

# Checks: each is one test.

check() {
	if "${@:2}" >"$tmp/.check" 2>&1; then
		pass "$1"
	else
		fail "$1" "${*:2}"$'\n'"$(<"$tmp/.check")"
	fi
}

eventually() {
	check "$1" wait_until "${@:2}"
}

is() {
	if [ "$2" = "$3" ]; then
		pass "$1"
	else
		fail "$1" "$(tap_mismatch "$3" "$2")"
	fi
}

like() {
	if [[ $2 =~ $3 ]]; then
		pass "$1"
	else
		fail "$1" "$(tap_mismatch "/$3/" "$2")"
	fi
}

must() {
	"$@" || bail "failed: $*"
}

# Background programs, by name. Their output is in $tmp/NAME.log.

start() {
	: >"$tmp/$1.log"
	"${@:2}" >>"$tmp/$1.log" 2>&1 &
	tap_pids[$1]=$!
}

pid_of() {
	echo "${tap_pids[$1]}"
}

send_signal() {
	kill -s "$2" "${tap_pids[$1]}"
}

reap() {
	local pid=${tap_pids[$1]}

	unset "tap_pids[$1]"
	wait "$pid" 2>/dev/null
}

stop() {
	{
		send_signal "$1" "${2:-TERM}"
		reap "$1"
	} 2>/dev/null
}

tap_ready_or_dead() {
	grep -qx ready "$tmp/$1.log" || ! send_signal "$1" 0
}

start_ready() {
	start "$@"
	wait_until tap_ready_or_dead "$1"
	grep -qx ready "$tmp/$1.log" || bail "$1 did not start"
}

start_riod() {
	start_ready "$1" riod "${@:2}"
}

start_wire() {
	start_ready "$1" riowire "${@:2}"
}

cut_wire() {
	tap_switch_wire "$1" USR1 cut
}

mend_wire() {
	tap_switch_wire "$1" USR2 connected
}

tap_switch_wire() {
	: >"$tmp/$1.log"
	send_signal "$1" "$2"
	must wait_until grep -qx "$3" "$tmp/$1.log"
}

add_vcan() {
	must ip link add "$1" up type vcan
}
