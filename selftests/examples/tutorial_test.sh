#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Types the commands of the tutorial's console blocks, and compares what they print with
# what the page shows. There, "..." stands for anything, and spacing does not count. A command that
# ends in "&" is waited for until it has printed what is shown.
. "$RIO_TOP/selftests/lib/tap.sh"

# A reader looks again when a drive is still on its way, but gives no command twice.
page_looks='^rioctl (drive status|rack read|rack list) '

page_matches() {
	local got pattern words

	read -rd '' -a words <"$2"
	got=${words[*]}
	read -rd '' -a words <<<"$1"
	pattern=${words[*]}
	pattern=${pattern//[][*?\\]/\\&}
	pattern=${pattern// .../...}
	pattern=${pattern//... /...}
	# shellcheck disable=SC2053
	[[ $got = ${pattern//.../*} ]] || tap_mismatch "$1" "$(<"$2")"
}

# A command may fail only if the page shows its complaint.
page_run() {
	eval "$1" >"$tmp/.page" 2>&1 </dev/null || [[ $2 = rioctl:* ]] || {
		cat "$tmp/.page"
		return 1
	}
	page_matches "$2" "$tmp/.page"
}

page_step() {
	local log=$tmp/job$tap_count.log

	if [[ $1 = *'&' ]]; then
		eval "$1" >"$log" 2>&1 </dev/null
		eventually "$1" page_matches "$2" "$log"
	elif [[ $1 =~ $page_looks ]]; then
		eventually "$1" page_run "$1" "$2"
	else
		check "$1" page_run "$1" "$2"
	fi
}

follow_page() {
	local lines line console='' command='' shown=''

	mapfile -t lines <"$1"
	for line in "${lines[@]}" end; do
		if [[ $command && ($line = '    # '* || $line = [^\ ]*) ]]; then
			page_step "$command" "$shown"
			command='' shown=''
		fi
		case $console:$line in
		*:'.. code-block:: console') console=yes ;;
		*:[^\ ]*) console= ;;
		yes:'    # '*) command=${line#    # } ;;
		yes:'    '*) shown+=${line#    }$'\n' ;;
		esac
	done
	[ "$tap_count" -gt 0 ] || bail "$1 has no commands"
}

must rmmod rio
cd "$RIO_TOP/Documentation/examples" || exit
follow_page ../tutorial.rst
finish
