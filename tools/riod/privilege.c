// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdbool.h>
#include <sys/capability.h>
#include <sys/prctl.h>

#include "riod/privilege.h"
#include "util/memory.h"

/* A reload may bring any section, so this cannot go by the file. */
static bool is_needed(cap_value_t capability)
{
	switch (capability) {
	case CAP_NET_ADMIN: /* links, the line discipline, serving, addresses and a ring's bridge */
	case CAP_NET_RAW: /* ARP probes, ring frames and DeviceNet sockets */
	case CAP_DAC_OVERRIDE: /* under sudo, the file and the ports may be a user's own */
		return true;
	default:
		return false;
	}
}

int privilege_drop(struct error *err)
{
	cap_t had = xcheck(cap_get_proc()), kept = xcheck(cap_dup(had));
	int ret = 0;

	for (cap_value_t capability = 0; capability < cap_max_bits(); capability++) {
		if (is_needed(capability))
			continue;
		cap_set_flag(kept, CAP_EFFECTIVE, 1, &capability, CAP_CLEAR);
		cap_set_flag(kept, CAP_PERMITTED, 1, &capability, CAP_CLEAR);
		cap_set_flag(kept, CAP_INHERITABLE, 1, &capability, CAP_CLEAR);
		/* Only root may. For anyone else, no_new_privs does as much. */
		cap_drop_bound(capability);
	}
	/* With nothing to give up, do not make a call that a sandbox may forbid. */
	if ((cap_compare(had, kept) && cap_set_proc(kept)) ||
	    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		ret = error_system(err, errno, "cannot drop privileges");
	cap_free(had);
	cap_free(kept);
	return ret;
}
