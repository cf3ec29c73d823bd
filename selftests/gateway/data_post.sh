#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Prometheus's own view of "rioctl metrics".
. "$RIO_TOP/selftests/lib/tap.sh"

check "there are metrics" grep -q '^rio_up{' "$RIO_OUT/metrics.txt"
check "promtool has no complaint" promtool check metrics <"$RIO_OUT/metrics.txt"
finish
