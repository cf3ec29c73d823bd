/* SPDX-License-Identifier: GPL-2.0 */
/* The port that puts a hosted device behind a node of a kernel adapter link. */
#ifndef RIOD_CLAIM_H
#define RIOD_CLAIM_H

#include "riod/host.h"

/* Begins zeroed. When the kernel takes the claim away, @task fails. */
struct claim {
	struct riod_task *task; /* NULL until started */
	struct host *host;
	int fd;
	struct event *readable;
	size_t input_size, output_size; /* as the kernel has them */
	uint32_t address;
};

int claim_start(struct claim *claim, struct riod_task *task, struct host *host, struct error *err);
/* The node goes silent. Harmless after a failed start. */
void claim_stop(struct claim *claim);
void claim_kick(struct claim *claim);

#endif
