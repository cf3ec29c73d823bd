# SPDX-License-Identifier: GPL-2.0

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

libraries := libnl-genl-3.0 inih json-c smartcols libevent libmosquitto libsystemd libcap
# Expanded on first use: targets that install these libraries must not ask for them first.
library-cflags = $(eval library-cflags := \
	$(patsubst -I%,-isystem %,$(call pkg-config,--cflags)))$(library-cflags)
library-ldlibs = $(eval library-ldlibs := \
	$(call pkg-config,--libs ncursesw) -lcsv -lm -pthread)$(library-ldlibs)
pkg-config = $(shell $(PKG_CONFIG) $1 $(libraries))$(if $(filter-out 0,$(.SHELLSTATUS)), \
	$(error A library is missing. "selftests/install-packages build" installs or lists them))

warnings := -Wall -Wextra -Wno-unused-parameter $(if $(filter 1,$(WERROR)),-Werror)
base-cflags = -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Iuapi -Itools -Itools/lib \
	-DRIO_VERSION='"$(RIO_VERSION)"' $(warnings) $(own-cflags)
compile = $(CC) $(base-cflags) $(library-cflags) $(CPPFLAGS) $(CFLAGS) -MD -MP -c -o $@ $<
# Nothing refers to code that registers itself, so the common archive is linked whole.
whole = $(filter $B/lib/libcommon%.a $B/lib/libcommon.a,$^)
link = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) -Wl,--as-needed \
	-Wl,--whole-archive $(whole) -Wl,--no-whole-archive \
	-Wl,--start-group $(filter-out $(whole),$(filter %.a,$^)) -Wl,--end-group \
	$(library-ldlibs) $(LDLIBS)
archive = rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

# $(call objects,NAME,SOURCES[,-san]): what to depend on to be made of SOURCES.
objects = $(patsubst %.c,$B/obj$3/%.o,$2) $(call list,$1,$2)

librio-sources := $(wildcard tools/lib/*.c)
librio-map := $(wildcard tools/lib/librio.map)
librio-soname := librio.so.0
common-sources := $(call find,tools/proto tools/config tools/util,*.c) $B/eds_builtins.c
# The tools check a G file by the very rules that the module applies.
common-sources += $(wildcard kernel/remoteio/logic/gfile.c)
# Captures are read by the codecs that the module runs.
decode-sources := $(wildcard tools/decode/*.c) kernel/df1/logic/frame.c \
	kernel/remoteio/logic/frame.c $(addprefix kernel/devicenet/logic/,body.c fragment.c wire.c)
# riod measures its links as the module does.
common-sources += kernel/core/logic/meter.c
archives := $B/lib/libcommon.a $B/lib/librio.a

program-names := $(patsubst tools/%/main.c,%,$(wildcard tools/*/main.c))
programs := $(addprefix $B/bin/,$(program-names))
examples := $(patsubst Documentation/%.c,$B/bin/%,$(wildcard Documentation/examples/*.c))

.PHONY: tools
tools: $(programs) $(examples) $(archives) $(if $(librio-sources),$B/lib/librio.so)
	@:

$B/obj/%.o: %.c
	$(call step,CC)
	$(Q)$(compile)

# Protocol logic compiles outside the kernel with the headers in tools/shim. It is written for the
# kernel's choice of warnings, which `make lint` applies.
shim := -isystem tools/shim -Ikernel
logic-cflags := $(shim) -include tools/shim/compat.h -Wno-sign-compare -Wno-type-limits \
	-Wno-missing-field-initializers -fno-strict-aliasing

$B/obj/kernel/%.o: own-cflags := $(logic-cflags)
$B/obj/tools/decode/%.o: own-cflags := $(shim)
$B/obj/tools/lib/%.o: own-cflags := -fPIC

$B/lib/librio.a: $(call objects,librio,$(librio-sources))
$B/lib/libcommon.a: $(call objects,common,$(common-sources))
$B/lib/%.a:
	$(call step,AR)
	$(Q)$(archive)

$B/lib/$(librio-soname): $(call objects,librio,$(librio-sources)) $(librio-map)
	$(call step,LD)
	$(Q)$(link) -shared -Wl,-soname,$(@F) $(librio-map:%=-Wl,--version-script=%)

$B/lib/librio.so: $B/lib/$(librio-soname)
	$(Q)ln -sf $(<F) $@

$(foreach p,$(program-names),$(eval $B/bin/$p: $(call objects,$p,$(call find,tools/$p,*.c))))
$B/bin/rioctl: $(call objects,decode,$(decode-sources))
$(examples): $B/bin/%: $B/obj/Documentation/%.o
$(filter-out %/riowire,$(programs)): $(archives)
$(examples): $B/lib/librio.a
$(programs) $(examples):
	$(call step,LD)
	$(Q)$(link)

eds-files := $(sort $(wildcard tools/devices/*.eds))

$B/eds_builtins.c: tools/devices/embed $(eds-files) $(call list,eds,$(eds-files))
	$(call step,GEN)
	$(Q)$< $(eds-files) >$@
