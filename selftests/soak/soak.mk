# SPDX-License-Identifier: GPL-2.0
#
# The default suite's soak/noise test, for an hour of the guest's time.

SECONDS ?= 3600
SEED ?= 1
SCAN_MS ?= 1500

.PHONY: soak
soak:
	@selftests/install-packages build guest test
	+@$(MAKE) -s $(jobs) $B/progs/soak/canrelay $B/progs/soak/witness $B/progs/lib/json
	+@selftests/vm/run --kernel $(or $(firstword $K),6.1) --icount \
		--timeout $$((600 + 5 * $(SECONDS))) \
		env SOAK_SECONDS=$(SECONDS) SOAK_SEED=$(SEED) SOAK_SCAN_MS=$(SCAN_MS) selftests/soak/run
