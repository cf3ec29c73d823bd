# SPDX-License-Identifier: GPL-2.0
#
# selftests/AREA/NAME.c becomes build/selftests/AREA/NAME. The runner asks for what it needs.

test-mains := %_test.c %_test32.c %_prog.c
# $(call helpers,AREA): the sources that every test of AREA is linked with.
helpers = $(filter-out $(test-mains),$(wildcard selftests/$1/*.c))

# Host tests

sanitize := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
host-sources := $(wildcard kernel/*/logic/*.c) $(call helpers,host) \
	$(filter-out %/main.c $(common-sources),$(call find,tools,*.c))

$B/obj-san/%.o: %.c
	$(call step,CC)
	$(Q)$(compile) $(sanitize)

$B/obj-san/kernel/%.o: own-cflags := $(logic-cflags)
$B/obj-san/tools/decode/%.o: own-cflags := $(shim)
$B/obj-san/selftests/%.o: own-cflags := $(shim) -Iselftests -Wno-missing-field-initializers

$B/lib/libhost.a: $(call objects,host,$(host-sources),-san)
$B/lib/libcommon-san.a: $(call objects,common,$(common-sources),-san)

$B/selftests/host/%_test: $B/obj-san/selftests/host/%_test.o $B/lib/libhost.a \
		$B/lib/libcommon-san.a
	$(call step,LD)
	$(Q)$(link) $(sanitize) -lcmocka

# Guest tests

guest-sources := $(filter-out selftests/host/%_test.c, \
	$(filter $(test-mains),$(wildcard selftests/*/*.c)))
guest-areas := $(sort lib $(patsubst selftests/%/,%,$(dir $(guest-sources))))
harness := $B/include/kselftest_harness.h
guest-cflags := -isystem $B/include -Iselftests -Iselftests/lib -Wno-sign-compare \
	-Wno-missing-field-initializers

$(harness):
	$(call step,FETCH)
	$(Q)from=$$(selftests/vm/fetch source) && cp "$$from"/kselftest.h "$$from"/$(@F) $(@D)

$B/obj/selftests/%.o: own-cflags := $(guest-cflags)
$(patsubst %.c,$B/obj/%.o,$(wildcard selftests/*/*.c)): | $(harness)

define guest-area
$B/lib/libtest-$1.a: $(call objects,test-$1,$(if $(filter-out host,$1),$(call helpers,$1)))
$(patsubst %.c,$B/%,$(filter selftests/$1/%,$(guest-sources))): $B/lib/libtest-$1.a
endef
$(foreach area,$(guest-areas),$(eval $(call guest-area,$(area))))

$(guest-sources:%.c=$B/%): $B/%: $B/obj/%.o $B/lib/libtest-lib.a $(archives)
	$(call step,LD)
	$(Q)$(link)

# A program for shell tests goes in a folder of its own, which the runner puts on PATH.
$B/progs/%: $B/selftests/%_prog
	@mkdir -p $(@D) && ln -f $< $@

# Static, so that the guest needs no 32-bit libraries.
$B/selftests/%_test32-m32: selftests/%_test32.c $(call find,uapi selftests,*.h) $(harness)
	$(call step,CC32)
	$(Q)$(CC) -m32 -static $(base-cflags) $(guest-cflags) $(CFLAGS) -o $@ $< -pthread \
		-idirafter /usr/include/$(shell $(CC) -print-multiarch)

# Targets for people

.PHONY: test demo lint format
test:
	@selftests/install-packages build guest test
	+@python3 -B selftests/runner $(addprefix --kernel ,$K) $(if $(filter 1,$V),--verbose) $T

demo:
	+@selftests/vm/run --kernel $(or $(firstword $K),6.1) selftests/vm/demo.sh

lint:
	@selftests/install-packages build guest lint
	@.ci/lint $(FILES)
ifeq ($(FILES),)
	+@$(MAKE) -s $(jobs) man html $(patsubst %,$B/guest/%/analysed,$(or $K,6.1 6.12))
endif

format:
	clang-format -i $(filter %.c %.h,$(or $(FILES), \
		$(call find,kernel uapi tools selftests Documentation,*.[ch])))
