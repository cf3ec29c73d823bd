# SPDX-License-Identifier: GPL-2.0
#
# Everything is built under build/, and sources are found by name: see `make help` and
# Documentation/testing.rst.

silent := $(findstring s,$(firstword -$(MAKEFLAGS)))
MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.SECONDARY:

RIO_VERSION := 0.1.0
B := build

# A newer compiler's new warning should stop a developer, but not someone building a release.
WERROR ?= $(if $(wildcard .git),1)

Q := $(if $(filter 1,$(V)),,@)
# Begins a recipe: $(call step,TAG) names the target and makes its folder.
step = @$(if $(silent),,printf '  %-7s %s\n' $1 $@;) mkdir -p $(@D)
# For a make started by a recipe: use every processor, unless the user chose a number.
jobs = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

# $(call find,FOLDERS,PATTERN): matching files at any depth.
find = $(sort $(foreach d,$1,$(wildcard $d/$2) $(call find,$(patsubst %/.,%,$(wildcard $d/*/.)),$2)))

# $(call list,NAME,WORDS): a file that changes when WORDS do. Depending on it makes a target
# notice that one of its sources has been removed.
list = $(if $(call differ,$2,$(file <$B/lists/$1)),$(call write,$B/lists/$1,$2))$B/lists/$1
differ = $(filter-out $1,$2)$(filter-out $2,$1)
write = $(shell mkdir -p $(dir $1))$(file >$1,$2)
$B/lists/%:
	@mkdir -p $(@D) && touch $@

.PHONY: all clean help
all: tools module man

include kernel/module.mk
include tools/tools.mk
include selftests/selftests.mk
include selftests/debug.mk
include selftests/bench/bench.mk
include selftests/cross/cross.mk
include selftests/soak/soak.mk
include selftests/fuzz/fuzz.mk
include selftests/guard/guard.mk
include Documentation/docs.mk
include tools/system/install.mk

-include $(call find,$B/obj $B/obj-san,*.d)

clean:
	rm -rf $B

help:
	@echo 'make [KDIR=DIR]    the tools, and rio.ko for the running kernel or the one in DIR'
	@echo 'make install       under PREFIX (/usr/local) and DESTDIR; also uninstall'
	@echo 'make deb           Debian packages, in $B/deb'
	@echo 'make demo          run a small plant in a virtual machine'
	@echo 'make test          run the tests; T=AREA or T=AREA/NAME picks some, K=6.1 one kernel'
	@echo 'make test-debug    the guest tests under KASAN and lockdep; make coverage also counts lines'
	@echo 'make test-races    the lifetime races, ROUNDS=2000 of each'
	@echo 'make test-exercise random calls on the module; STEPS=100000, SEED=1'
	@echo 'make test-limits   reach the limits of the module, the slow one too'
	@echo 'make plant-growth  time and memory at ten times a usual size; also file-growth'
	@echo 'make test-install  install both ways in a private Debian, and boot it; needs root'
	@echo 'make bench         measure speed and size; BENCH=NAME picks some'
	@echo 'make soak          an hour of full networks on bad cables; SECONDS=, SEED='
	@echo 'make cross         build the module for arm64 and armhf, and check the tools for armhf'
	@echo 'make test-s390x    run the core tests on a big-endian machine'
	@echo 'make fuzz          a short run of each fuzzer; RUNS=N a long one, T=NAME picks some'
	@echo 'make lint          check style and run the analysers; FILES=... checks only those'
	@echo 'make format        lay out the C sources, or only FILES=...'
	@echo 'make html          the manual, in $B/html'
	@echo 'make clean         remove $B/'
