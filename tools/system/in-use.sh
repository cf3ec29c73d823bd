# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Links go on without the tools, and so would their drives, with nothing left to stop them.
refuse_if_in_use() {
	[ -n "$(ls /sys/class/rio 2>/dev/null)" ] || return 0
	echo "rio is in use, so it is not removed. When the plant may stop, run" >&2
	echo "'systemctl stop riod', and 'rioctl link del' on each of 'rioctl link list'." >&2
	exit 1
}
