# SPDX-License-Identifier: GPL-2.0
#
# kbuild writes its objects beside the sources, so each kernel gets a tree of links to them.

KDIR ?= /lib/modules/$(shell uname -r)/build

module-sources := Kbuild kernel/compat/probes.mk $(call find,kernel uapi,*.[ch])
module-inputs := $(module-sources) $(call list,module,$(module-sources))

# $(call kbuild,FOLDER,KDIR,ARGUMENTS)
define kbuild
@mkdir -p $1 && find $1 -xtype l -delete
@tar -c --no-recursion $(sort $(dir $(module-sources))) | tar -xm -C $1
@for f in $(module-sources); do [ -L $1/$$f ] || ln -sr $$f $1/$$f; done
+$(Q)$(MAKE) -C $2 M=$(abspath $1) $3 modules
endef

.PHONY: module
ifneq ($(wildcard $(KDIR)/Makefile),)
release := $(shell cut -sd'"' -f2 $(KDIR)/include/generated/utsrelease.h)

module: $(module-inputs)
	$(call kbuild,$B/module/$(release),$(KDIR))
	$(Q)cp $B/module/$(release)/rio.ko $B/rio.ko
else ifeq ($(origin KDIR),file)
module: | tools
	@echo 'rio.ko was NOT built: there are no kernel headers in $(KDIR).' >&2
	@echo 'Install them (on Debian, linux-headers-$(shell uname -r)) or set KDIR.' >&2
	@echo '"make demo" and "make test" do not need them.' >&2
else
module: | tools
	@echo 'rio.ko was NOT built: there are no kernel headers in KDIR=$(KDIR).' >&2; exit 1
endif

# The guests' kernels. Line numbers are enough to read an oops, and types are slow to make.
guest-kdir = "$$(selftests/vm/fetch $*)/build"
guest-flags := CONFIG_DEBUG_INFO_BTF_MODULES= KCFLAGS='-Werror -g1' W=1
$B/guest/debug/rio.ko: guest-flags += UBSAN_SANITIZE=y GCOV_PROFILE=y

# Changes when the cache has been moved, or has been filled again with a newer kernel.
.PHONY: always
$B/guest/%/kernel: always
	@mkdir -p $(@D) && dir=$$(selftests/vm/fetch $*) && now="$$dir $$(cat "$$dir/release")" && \
		{ [ "$$now" = "$$(cat $@ 2>/dev/null)" ] || { rm -rf $(@D)/*; echo "$$now" >$@; }; }

$B/guest/%/rio.ko: $(module-inputs) $B/guest/%/kernel
	$(call kbuild,$(@D)/module,$(guest-kdir),$(guest-flags))
	$(Q)strip --strip-debug -o $@.new $(@D)/module/rio.ko && mv $@.new $@

# sparse only warns, so anything that it says about our files is taken as a failure.
$B/guest/%/analysed: $B/guest/%/rio.ko
	$(call kbuild,$(@D)/module,$(guest-kdir),$(guest-flags) C=2 CHECK='$(CURDIR)/.ci/sparse')
	@touch $@
