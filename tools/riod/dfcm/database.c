// SPDX-License-Identifier: GPL-2.0
/* The words, and the ports that share them. */
#include <string.h>

#include "riod/dfcm/dfcm.h"

#define USER_BYTES (2 * RIO_DATABASE_USER_WORDS)

static void tell_masters(struct dfcm *dfcm)
{
	for (struct dfcm_port *port = dfcm->ports; port; port = port->next)
		dfcm_master_notice(port);
}

void dfcm_store(struct dfcm *dfcm, size_t at, const uint8_t *data, const uint8_t *mask, size_t size)
{
	for (size_t i = 0; i < size; i++)
		dfcm->words[at + i] ^= (dfcm->words[at + i] ^ data[i]) & (mask ? mask[i] : 0xff);
	if (dfcm->ops->store)
		dfcm->ops->store(dfcm, at, data, mask, size);
	if (at < USER_BYTES)
		tell_masters(dfcm);
}

void dfcm_put(struct dfcm *dfcm, unsigned int address, const uint16_t *words, size_t count)
{
	uint8_t data[DFCM_BYTES];

	while (count && dfcm_word(dfcm, address + count - 1) == words[count - 1])
		count--;
	for (; count && dfcm_word(dfcm, address) == *words; count--) {
		address++;
		words++;
	}
	for (size_t i = 0; i < count; i++)
		pccc_set_word(data + 2 * i, words[i]);
	if (count)
		dfcm_store(dfcm, 2 * address, data, NULL, 2 * count);
}

void dfcm_load(struct dfcm *dfcm, const uint8_t *words, bool running, uint64_t now)
{
	if (memcmp(dfcm->words, words, DFCM_BYTES))
		dfcm->written_ns = now;
	memcpy(dfcm->words, words, DFCM_BYTES);
	dfcm->running = running;
	tell_masters(dfcm);
	dfcm_control(dfcm);
}

void dfcm_start(struct dfcm *dfcm, const uint8_t *words)
{
	if (!dfcm->reconfigured)
		dfcm->setup = dfcm->file;
	memcpy(dfcm->words, words, DFCM_BYTES);
	/* An order that nobody was there to hear is not carried out later. */
	dfcm_put(dfcm, RIO_DATABASE_CONTROL, &(uint16_t){ 0 }, 1);
	dfcm_module_publish(dfcm);
	for (unsigned int number = 1; number <= DFCM_MAPPED_PORTS; number++)
		dfcm_port_publish(dfcm, number);
	dfcm_status_publish(dfcm);
}

struct dfcm_port *dfcm_find_port(const struct dfcm *dfcm, unsigned int number)
{
	struct dfcm_port *port = dfcm->ports;

	while (port && port->number != number)
		port = port->next;
	return port;
}

void dfcm_attach(struct dfcm *dfcm, struct dfcm_port *port)
{
	port->dfcm = dfcm;
	if (!port->started) {
		port->setup = port->file;
		dfcm_master_reset(port);
	}
	port->started = true;
	port->next = dfcm->ports;
	dfcm->ports = port;
	dfcm_port_publish(dfcm, port->number);
	dfcm_master_publish(port);
}

void dfcm_detach(struct dfcm_port *port)
{
	struct dfcm_port **place = &port->dfcm->ports;

	port->link_runs = false;
	dfcm_master_abandon(port);
	dfcm_master_notice(port);
	while (*place != port)
		place = &(*place)->next;
	*place = port->next;
	dfcm_port_publish(port->dfcm, port->number);
	port->dfcm = NULL;
}

bool dfcm_ports_stopped(const struct dfcm *dfcm)
{
	return dfcm->inhibited || (!dfcm->running && dfcm->setup.settings[DFCM_BACKPLANE_FAIL]);
}
