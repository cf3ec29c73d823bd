/* SPDX-License-Identifier: GPL-2.0 */
/* The class 1 connections that an EDS lists. */
#ifndef PROTO_ENIP_EDS_H
#define PROTO_ENIP_EDS_H

#include "eds.h"
#include "enip.h"

#define ENIP_LISTED_LISTEN_ONLY 0x1
#define ENIP_LISTED_INPUT_ONLY 0x2
#define ENIP_LISTED_OWNER 0x4

struct enip_listed {
	unsigned int kinds; /* ENIP_LISTED_* */
	uint16_t config; /* the assembly, or 0 */
	struct enip_pair pair;
	bool output_header, input_header; /* run/idle */
};

/*
 * The next one from *@index on, which starts at 0. A parameter in one stands for its default.
 * Those that are not a pair of assemblies of up to ENIP_IMAGE_MAX bytes are passed over.
 */
bool enip_eds_connection(const struct eds *eds, size_t *index, struct enip_listed *listed);

#endif
