# SPDX-License-Identifier: GPL-2.0
#
# Other machines than the PC: what gateways are, and one that is big-endian.

triplet-arm64 := aarch64-linux-gnu
triplet-armhf := arm-linux-gnueabihf
triplet-s390x := s390x-linux-gnu

$B/cross/%/rio.ko: $(module-inputs) $B/guest/%/kernel
	$(call kbuild,$(@D)/module,$(guest-kdir),CROSS_COMPILE=$(triplet-$*)- \
		CONFIG_DEBUG_INFO_BTF_MODULES= KCFLAGS='-Werror -g0' W=1)
	$(Q)cp $(@D)/module/rio.ko $@

# The tools are not linked, which would need each of their libraries for armhf. Compiling shows what
# 32 bits, an unsigned char and strict alignment change.
$B/cross/armhf/%.checked: %.c $(call find,tools uapi,*.h)
	$(call step,CHECK)
	$(Q)$(triplet-armhf)-gcc-12 $(base-cflags) -Werror $(library-cflags) $(shim) \
		-idirafter /usr/include -idirafter /usr/include/$(shell $(CC) -print-multiarch) \
		-fsyntax-only $<
	@touch $@

s390x-tests := $(patsubst selftests/%.c,$B/cross/s390x/%, \
	$(wildcard $(patsubst %,selftests/%/*_test32.c,core drive cross)))

$(s390x-tests): $B/cross/s390x/%: selftests/%.c $(call find,uapi selftests,*.h) $(harness)
	$(call step,CC)
	$(Q)$(triplet-s390x)-gcc-12 -static $(base-cflags) $(guest-cflags) -O1 -o $@ $< -pthread

.PHONY: cross test-s390x
cross:
	@selftests/install-packages build guest cross
	+@$(MAKE) -s $(jobs) $B/cross/arm64/rio.ko $B/cross/armhf/rio.ko \
		$(patsubst %.c,$B/cross/armhf/%.checked,$(call find,tools,*.c))

test-s390x:
	@selftests/install-packages build guest s390x
	+@$(MAKE) -s $(jobs) $B/cross/s390x/rio.ko $(s390x-tests)
	@selftests/cross/s390x $B/cross/s390x/rio.ko $(s390x-tests)
