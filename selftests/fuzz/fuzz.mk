# SPDX-License-Identifier: GPL-2.0
#
# selftests/fuzz/NAME_fuzz.c becomes build/fuzz/NAME. See Documentation/fuzzing.rst.

FUZZ_CC ?= clang-14
# A short run spends its time compiling, and a long one running.
fuzz-level := $(if $(RUNS),1,0)
fuzz-runs := $(or $(RUNS),5000)
fuzz-obj := $B/obj-fuzz$(fuzz-level)

fuzz-names := $(patsubst selftests/fuzz/%_fuzz.c,%,$(wildcard selftests/fuzz/*_fuzz.c))
fuzz-sanitize := -fsanitize=address,undefined -fno-sanitize-recover=all
fuzz-wrapped := text_load access realpath error_print eds_load_builtin eds_free
fuzz-objects = $(patsubst %.c,$(fuzz-obj)/%.o,$(wildcard $1))
fuzz-sources := $(sort $(common-sources) $(wildcard kernel/*/logic/*.c tools/lib/*.c \
	tools/decode/*.c tools/riod/device/*.c tools/riod/enip/origin*.c tools/riod/enip/target*.c))

# Not trace-cmp, which follows UBSan's own comparisons too and halves the speed. The seeds and the
# targets supply the protocols' magic numbers.
fuzz-coverage := -fsanitize-coverage=inline-8bit-counters,pc-table
$(fuzz-obj)/selftests/%.o: fuzz-coverage :=

$(fuzz-obj)/%.o: %.c
	$(call step,CC)
	$(Q)$(FUZZ_CC) $(base-cflags) $(library-cflags) -w -O$(fuzz-level) -gline-tables-only \
		$(fuzz-sanitize) $(fuzz-coverage) -fno-omit-frame-pointer -MD -MP -c -o $@ $<

$(fuzz-obj)/kernel/%.o: own-cflags := $(logic-cflags)
$(fuzz-obj)/tools/decode/%.o: own-cflags := $(shim)
$(fuzz-obj)/selftests/%.o: own-cflags := $(shim)

$B/lib/libfuzzed.a: $(call objects,fuzzed,$(fuzz-sources),-fuzz$(fuzz-level)) \
	$(call list,fuzz-level,$(fuzz-level))

# Nothing refers to code that registers itself.
$B/fuzz/config: $(call fuzz-objects,tools/config/*.c tools/proto/param_*.c)
$B/fuzz/backup: $(call fuzz-objects,tools/proto/param_cip.c)

# Without PIE, since this ASan cannot start where addresses are randomised as widely as some
# kernels do it.
$(fuzz-names:%=$B/fuzz/%): $B/fuzz/%: $(fuzz-obj)/selftests/fuzz/%_fuzz.o \
		$(call fuzz-objects,selftests/fuzz/fuzz.c selftests/fuzz/files.c) \
		$B/lib/libfuzzed.a
	$(call step,LD)
	$(Q)$(FUZZ_CC) -no-pie -fsanitize=fuzzer $(fuzz-sanitize) $(fuzz-wrapped:%=-Wl,--wrap=%) \
		-o $@ $(filter %.o,$^) $(filter %.a,$^) -Wl,--as-needed $(library-ldlibs)

-include $(call find,$(fuzz-obj),*.d)

.PHONY: fuzz $(fuzz-names:%=fuzz-%)
fuzz:
	@selftests/install-packages build fuzz
	+@$(MAKE) -s -k $(jobs) $(addprefix fuzz-,$(or $T,$(fuzz-names)))

$(fuzz-names:%=fuzz-%): fuzz-%: $B/fuzz/%
	@selftests/fuzz/run $< $(fuzz-runs) $(FUZZ_FLAGS)

.PHONY: file-growth
file-growth:
	@selftests/install-packages build guest growth
	+@$(MAKE) -s $(jobs) $B/bin/rioctl $B/progs/host/readbackup
	@selftests/fuzz/growth $B/bin/rioctl $B/progs/host/readbackup
