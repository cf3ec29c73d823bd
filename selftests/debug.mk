# SPDX-License-Identifier: GPL-2.0
#
# The long checks of the module: see Documentation/debugging.rst.

ROUNDS ?= 2000
COVERAGE_MIN := 90

.PHONY: test-debug coverage test-races
test-debug:
	@selftests/install-packages build guest test debug
	+@python3 -B selftests/runner --kernel debug $(if $(filter 1,$V),--verbose) \
		$(or $T,$(filter-out host,$(sort $(patsubst selftests/%/,%,$(dir \
		$(wildcard selftests/*/*_test*))))))

coverage:
	@rm -rf $B/results/debug
	+@$(MAKE) -s test-debug
	@python3 -B selftests/runner/coverage.py $(if $T,,--at-least $(COVERAGE_MIN))

test-races: $B/selftests/lifetime/race_test
	@selftests/install-packages build guest
	+@selftests/vm/run --kernel $(or $(firstword $K),6.1) --smp --timeout 86400 $< $(ROUNDS)
