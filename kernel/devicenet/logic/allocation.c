// SPDX-License-Identifier: GPL-2.0
/* How a master takes a slave's predefined connection set, and how it loses it. */
#include "slave.h"

#define BAD_CHOICE DNET_STATUS(DNET_BAD_VALUE, 2)
#define UNSUPPORTED_CHOICE DNET_STATUS(DNET_NO_RESOURCE, 2)
#define NEEDLESS_CHOICE DNET_STATUS(DNET_ALREADY, 2)

const u8 dnet_io_choices[DNET_IO_CONNECTIONS] = {
	RIO_DNET_POLL | DNET_CHOICE_PRODUCER,
	RIO_DNET_STROBE,
	DNET_CHOICE_PRODUCER,
	RIO_DNET_MULTICAST,
};

static u16 find_assembly(const struct dnet_slave_config *config, u16 image, u8 size)
{
	const struct rio_dnet_assembly *assembly;

	for (assembly = config->assemblies; assembly < config->assemblies + RIO_DNET_ASSEMBLIES;
	     assembly++)
		if (assembly->instance && assembly->image == image &&
		    (assembly->size == size || assembly->size == RIO_DNET_WHOLE))
			return assembly->instance;
	return 0;
}

/* Fills in what follows from the choice, which may grow while a connection exists. */
static void describe(struct dnet_slave *slave, struct dnet_connection *connection)
{
	const struct dnet_slave_config *config = &slave->config;
	bool acknowledged = !(slave->choice & RIO_DNET_NO_ACK);
	u8 mac = slave->server.wire->mac;

	connection->transport = 0x83;
	connection->characteristics = 0x01;
	connection->produced_size = config->inputs;
	connection->consumed_size = config->outputs;
	connection->consumed_path = find_assembly(config, RIO_IMAGE_OUTPUTS, config->outputs);

	switch (connection->instance) {
	case DNET_INSTANCE_POLL:
		connection->produced_id = dnet_group1(DNET_G1_POLL, mac);
		connection->consumed_id = dnet_group2(DNET_G2_POLL, mac);
		if (slave->choice & RIO_DNET_POLL)
			break;
		connection->produced_size = 0;
		if (!acknowledged) {
			connection->transport = 0x80;
			connection->produced_id = DNET_NO_ID;
		}
		break;
	case DNET_INSTANCE_STROBE:
		connection->characteristics = 0x02;
		connection->produced_id = dnet_group1(DNET_G1_STROBE, mac);
		connection->consumed_id = dnet_group2(DNET_G2_STROBE, slave->master);
		connection->produced_size = min_t(u8, config->inputs, RIO_DNET_STROBE_MAX);
		connection->consumed_size = DNET_FRAME_MAX;
		break;
	case DNET_INSTANCE_COS:
		connection->transport = (slave->choice & RIO_DNET_COS) | (acknowledged ? 0x03 : 0);
		connection->characteristics = acknowledged ? 0x01 : 0x0f;
		connection->produced_id = dnet_group1(DNET_G1_COS, mac);
		connection->consumed_id = acknowledged ? dnet_group2(DNET_G2_ACK, mac) : DNET_NO_ID;
		connection->produced_size = min(config->inputs, config->cos_inputs);
		connection->consumed_size = 0;
		break;
	default:
		connection->produced_id = dnet_group1(DNET_G1_MULTICAST, mac);
		if (!connection->consumed_id)
			connection->consumed_id = dnet_group2(DNET_G2_MULTICAST, slave->master);
	}
	connection->produced_path = 0;
	if (connection->produced_size)
		connection->produced_path = find_assembly(config, RIO_IMAGE_INPUTS,
							  connection->produced_size);
}

/* The choice bits that may not be allocated again: all but those that have timed out. */
static u8 held(struct dnet_slave *slave)
{
	u8 choice = slave->choice & ~RIO_DNET_NO_ACK;
	unsigned int i;

	for (i = 0; i < DNET_IO_CONNECTIONS; i++)
		if (slave->io[i].state == DNET_TIMED_OUT)
			choice &= ~(i ? dnet_io_choices[i] : RIO_DNET_POLL);
	return choice & DNET_CHOICE_PRODUCER ? choice | DNET_CHOICE_PRODUCER : choice;
}

static u16 check_allocation(struct dnet_slave *slave, u8 choice, u8 master)
{
	if (master > DNET_MAC_MASK)
		return DNET_BAD_PARAMETER;
	if (slave->master != DNET_NO_MAC && slave->master != master)
		return DNET_OWNED;
	if (!choice || (choice & DNET_CHOICE_PRODUCER) == DNET_CHOICE_PRODUCER ||
	    ((choice & RIO_DNET_NO_ACK) && !(choice & DNET_CHOICE_PRODUCER)))
		return BAD_CHOICE;
	if (choice & ~(slave->config.choices | RIO_DNET_NO_ACK) || slave->server.closed)
		return UNSUPPORTED_CHOICE;
	if (!slave->server.ucmm && !((choice | slave->choice) & DNET_CHOICE_EXPLICIT))
		return BAD_CHOICE;
	return choice & held(slave) ? NEEDLESS_CHOICE : DNET_OK;
}

u16 dnet_slave_allocate(struct dnet_slave *slave, struct dnet_call *call, ktime_t now)
{
	u16 status, value = 0;
	unsigned int i;
	u8 choice;

	status = dnet_call_take(call, 2, &value) ?: check_allocation(slave, value, value >> 8);
	if (status)
		return status;

	choice = value;
	if (choice & DNET_CHOICE_PRODUCER)
		slave->choice &= ~(DNET_CHOICE_PRODUCER | RIO_DNET_NO_ACK);
	slave->master = value >> 8;
	slave->choice |= choice;
	for (i = 0; i < DNET_IO_CONNECTIONS; i++) {
		struct dnet_connection *connection = &slave->io[i];

		if (!(choice & dnet_io_choices[i]))
			continue;
		if (!connection->state || connection->state == DNET_TIMED_OUT)
			*connection = (struct dnet_connection){ .instance = DNET_INSTANCE_POLL + i,
								.state = DNET_CONFIGURING };
		describe(slave, connection);
	}
	if (choice & DNET_CHOICE_EXPLICIT)
		dnet_server_open_predefined(&slave->server, slave->master, now);
	return dnet_call_put(call, dnet_server_predefined_format(&slave->server), 1);
}

void dnet_slave_end(struct dnet_slave *slave, struct dnet_connection *connection,
		    enum rio_dnet_ending how)
{
	if (slave->feeder == connection) {
		slave->feeder = NULL;
		memset(slave->outputs, 0, sizeof(slave->outputs));
		if (slave->ops->lost)
			slave->ops->lost(slave, how == RIO_DNET_END_TIMED_OUT);
	}
	if (slave->ops->ended)
		slave->ops->ended(slave, connection, how);
}

void dnet_slave_release_choice(struct dnet_slave *slave, u8 choice, enum rio_dnet_ending how)
{
	unsigned int i;

	slave->choice &= ~choice;
	if (!(slave->choice & DNET_CHOICE_PRODUCER))
		slave->choice &= ~RIO_DNET_NO_ACK;
	if (!slave->choice)
		slave->master = DNET_NO_MAC;

	for (i = 0; i < DNET_IO_CONNECTIONS; i++) {
		struct dnet_connection *connection = &slave->io[i];

		if (!connection->state)
			continue;
		if (slave->choice & dnet_io_choices[i]) {
			describe(slave, connection);
			continue;
		}
		connection->state = DNET_NONEXISTENT;
		dnet_slave_end(slave, connection, how);
	}
	if (choice & DNET_CHOICE_EXPLICIT)
		dnet_server_close(&slave->server, slave->server.explicits, how);
}

void dnet_slave_review(struct dnet_slave *slave)
{
	if (slave->choice && !dnet_slave_has_io(slave) &&
	    slave->server.explicits[0].connection.state != DNET_ESTABLISHED)
		dnet_slave_release_choice(slave, slave->choice, RIO_DNET_END_TIMED_OUT);
	if (!slave->choice)
		slave->master = DNET_NO_MAC;
}

u16 dnet_slave_release(struct dnet_slave *slave, struct dnet_call *call)
{
	u16 choice = 0;
	u16 status = dnet_call_take(call, 1, &choice);

	if (status)
		return status;
	if (!choice || (choice & RIO_DNET_NO_ACK))
		return BAD_CHOICE;
	if (choice & ~slave->config.choices)
		return UNSUPPORTED_CHOICE;
	if (choice & ~slave->choice)
		return NEEDLESS_CHOICE;

	dnet_slave_release_choice(slave, choice, RIO_DNET_END_DELETED);
	dnet_slave_review(slave);
	return DNET_OK;
}
