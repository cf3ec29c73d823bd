# SPDX-License-Identifier: GPL-2.0

obj-m := rio.o

rio-sources := $(wildcard $(addprefix $(src)/kernel/,*.c */*.c */logic/*.c))
rio-y := $(patsubst $(src)/%.c,%.o,$(sort $(rio-sources)))

ccflags-y := -I$(src)/uapi -I$(src)/kernel -include $(src)/kernel/compat/compat.h

include $(src)/kernel/compat/probes.mk
