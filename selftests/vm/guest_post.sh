#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
. "$RIO_TOP/selftests/lib/tap.sh"

check "a file left in the guest reaches the host" grep -q C0FFEE "$RIO_OUT/frames.log"
finish
