#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# bash completion, as bash would call it.
. "$RIO_TOP/selftests/lib/tap.sh"
. "$RIO_TOP/tools/system/completion.bash"

# usage: offers TITLE WORDS LINE; a LINE that ends in a space begins a new word.
offers() {
	read -ra COMP_WORDS <<<"rioctl $3"
	[[ $3 != *' ' ]] || COMP_WORDS+=("")
	COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
	_rioctl rioctl "${COMP_WORDS[-1]}"
	is "$1" "$(IFS=, && echo "${COMPREPLY[*]}")" "$2"
}

start_wire cable /run/wire/scanner /run/wire/field
add_vcan vcan0
must rioctl apply "$RIO_TOP/Documentation/examples/gateway.ini" >/dev/null
cd "$tmp" || exit
touch "my file.ini"

offers "an object" drive "dri"
offers "a verb" start,status "drive sta"
offers "after an option" start,status "-j drive sta"
offers "after help" start,status "help drive sta"
offers "drives" axis,conveyor "drive start "
offers "racks, and drives too" axis,conveyor,filler "rack read "
offers "links" dnet,line1 "link mode "
offers "a link for a rack command" dnet,line1 "rack list "
offers "only links of the command's bus" dnet "link commission "
offers "any name, again and again" conveyor "wait filler --timeout 1s axis c"
offers "no old name for a new link" "" "link add "
offers "modes" program,run,test "link mode line1 "
offers "a synopsis's own words" adopt,cold,warm "database boot x "
offers "options" --timeout "wait --t"
offers "nothing for an option's value" "" "wait --timeout "
offers "nothing beyond the last argument" "" "drive start axis "
offers "a negative number is an argument" "" "drive speed -5 "
offers "files" "my file.ini" "apply my"
offers "nothing for an unknown command" "" "nonsense "
check "as JSON" prints '{"words":["start"],"files":false}' rioctl -j complete -- drive star

must rioctl link del line1 dnet
must wait_until rmmod rio
check "without the module it is silent" exits 0 "^$" rioctl complete -- drive start ""
finish
