# SPDX-License-Identifier: GPL-2.0

.PHONY: test-exercise test-limits plant-growth
test-exercise: $B/selftests/guard/exercise_test
	@selftests/install-packages build guest
	+@selftests/vm/run --kernel $(or $(firstword $K),6.1) --smp --timeout 86400 $< \
		$(or $(STEPS),100000) $(or $(SEED),1)

test-limits: $B/selftests/guard/limits_test
	@selftests/install-packages build guest
	+@selftests/vm/run --kernel $(or $(firstword $K),6.1) env RIO_ALL_LIMITS=1 $<

plant-growth:
	@selftests/install-packages build guest
	+@selftests/vm/run --kernel $(or $(firstword $K),6.1) --icount selftests/guard/growth
