#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A guest has no network, so the client is installed here first.
set -e

modules=$(selftests/lib/npm-fetch nodepccc 0.1.17)
exec selftests/vm/run --kernel 6.1 env NODE_PATH="$modules" RIO_TOP="$RIO_TOP" \
	selftests/gateway/pccc.sh
