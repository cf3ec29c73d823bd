/* SPDX-License-Identifier: GPL-2.0 */
/* The fixture "rack": a rig on a scanner link. */
#ifndef SCANNER_FIXTURE_H
#define SCANNER_FIXTURE_H

#include "kselftest_harness.h"
#include "rig.h"

FIXTURE(rack)
{
	struct rig rig;
};

FIXTURE_SETUP(rack)
{
	ASSERT_EQ(0, rig_create(&self->rig, RIO_ROLE_SCANNER, 0, 0));
}

FIXTURE_TEARDOWN(rack)
{
	rig_destroy(&self->rig);
}

#define NODE (self->rig.node)
#define LINK (self->rig.link)
#define SERVER (self->rig.server)

#endif
