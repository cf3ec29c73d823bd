# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# bash completion for rioctl, which knows its own commands and the names of links and nodes.

_rioctl() {
	local word

	COMPREPLY=()
	while IFS= read -r word; do
		if [ "$word" = / ]; then
			compopt -o filenames 2>/dev/null
			mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- "$2")
		else
			COMPREPLY+=("$word")
		fi
	done < <("${1/#\~/$HOME}" complete -- "${COMP_WORDS[@]:1:COMP_CWORD-1}" "$2" 2>/dev/null)
}

complete -F _rioctl rioctl
