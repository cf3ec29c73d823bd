# SPDX-License-Identifier: GPL-2.0

model-sources := $(wildcard selftests/bench/models/*)

$B/bench/riomodels.ko: $(model-sources) $B/guest/6.1/kernel
	@mkdir -p $(@D) && find $(@D) -xtype l -delete && ln -sfr $(model-sources) $(@D)
	+$(Q)$(MAKE) -C "$$(selftests/vm/fetch 6.1)/build" M=$(abspath $(@D)) $(guest-flags) modules
	@touch $@

.PHONY: bench
bench:
	@selftests/install-packages build guest
	+@PYTHONPATH=selftests/vm python3 -B selftests/bench/run.py $(BENCH)
