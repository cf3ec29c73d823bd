#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# No released command or option may go, and the manual has them all. To record more, add the new
# lines of $RIO_OUT/commands.txt to selftests/released/commands.txt.
. "$RIO_TOP/selftests/lib/tap.sh"

export LC_ALL=C
rioctl -j help >"$tmp/help"

# A line for each command with the arguments that it needs, and one for each option.
# shellcheck disable=SC2016
jq -r '.[] | ([.object, .verb // empty] | join(" ")) as $name | (.bus // "" | sub("^(?=.)"; "@")) as $bus
	| "\($name)\($bus): \(.arguments | sub(" *[[].*"; ""))",
	  (.options[] | "\($name)\($bus): --\(.name)\(if .value then " VALUE" else "" end)")' \
	"$tmp/help" | sed 's/ $//' | sort -u >"$RIO_OUT/commands.txt"
grep -v '^#' "$RIO_TOP/selftests/released/commands.txt" | sort >"$tmp/released"

# usage: missing_from FILE MARK; prints the commands that do not begin a stretch of its markup.
missing_from() {
	local text name

	text=$(tr -s ' \n\t' ' ' <"$RIO_TOP/Documentation/$1")
	sed 's/[@:].*//' "$RIO_OUT/commands.txt" | uniq | while read -r name; do
		[[ $text = *"$2$name"[\ \`*]* ]] || echo "$name"
	done
}

missing_options() {
	local option

	grep -o -e '--[a-z-]*' "$RIO_OUT/commands.txt" | sort -u | while read -r option; do
		grep -qF -e "*$option*" "$RIO_TOP/Documentation/man/rioctl.8.scd" || echo "$option"
	done
}

long_lines() {
	local name

	rioctl help | grep '.\{81\}'
	sed 's/[@:].*//' "$RIO_OUT/commands.txt" | uniq | while read -r name; do
		# shellcheck disable=SC2086
		rioctl help $name | grep -v '^Usage' | grep '.\{81\}'
	done
	true
}

check "the list of commands is there" test -s "$tmp/released"
check "no command or option has gone" prints "" comm -23 "$tmp/released" "$RIO_OUT/commands.txt"
check "rioctl.rst has every command" prints "" missing_from rioctl.rst '``'
check "so has the manual page" prints "" missing_from man/rioctl.8.scd '*'
check "and every option" prints "" missing_options
check "help fits a terminal of 80 columns" prints "" long_lines
finish
