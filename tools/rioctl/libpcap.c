// SPDX-License-Identifier: GPL-2.0
#include <dlfcn.h>
#include <errno.h>
#include <string.h>

#include "rioctl/command.h"
#include "rioctl/libpcap.h"

#define FUNCTION(name)                       \
	{                                    \
		"pcap_" #name, &libpcap.name \
	}

struct libpcap libpcap;

static const struct {
	const char *name;
	void *pointer;
} functions[] = {
	FUNCTION(activate),    FUNCTION(close),
	FUNCTION(compile),     FUNCTION(create),
	FUNCTION(datalink),    FUNCTION(datalink_val_to_description_or_dlt),
	FUNCTION(dump),	       FUNCTION(dump_close),
	FUNCTION(dump_fopen),  FUNCTION(fopen_offline_with_tstamp_precision),
	FUNCTION(freecode),    FUNCTION(get_selectable_fd),
	FUNCTION(geterr),      FUNCTION(next_ex),
	FUNCTION(open_dead),   FUNCTION(set_buffer_size),
	FUNCTION(set_timeout), FUNCTION(setfilter),
	FUNCTION(setnonblock), FUNCTION(stats),
};

int libpcap_load(void)
{
	/* Debian has its own name for it. */
	void *library = dlopen("libpcap.so.0.8", RTLD_LAZY) ?: dlopen("libpcap.so.1", RTLD_LAZY);

	for (size_t i = 0; i < ARRAY_SIZE(functions); i++) {
		void *function = library ? dlsym(library, functions[i].name) : NULL;

		if (!function)
			return fail_refused(ELIBACC, "this needs libpcap 1.10 or later: %s",
					    dlerror());
		memcpy(functions[i].pointer, &function, sizeof(function));
	}
	return 0;
}
