// SPDX-License-Identifier: GPL-2.0
/* Each thing that uses the module keeps it loaded, and only for as long as it lasts. */
#include <stdlib.h>
#include <sys/syscall.h>

#include <kselftest.h>
#include <librio.h>
#include <rio/devicenet.h>

#include "plant.h"

struct hold {
	struct plant plant;
	int fd;
	struct rio_mapping *mapping;
};

static void keep_link(struct hold *hold)
{
	plant_build(&hold->plant);
}

static void keep_descriptor(struct hold *hold)
{
	plant_build(&hold->plant);
	hold->fd = rio_open(hold->plant.near, O_RDWR);
	MUST(!plant_delete(&hold->plant, NEAR_LINK));
	MUST(objects_in_memory() == 2);
}

static void keep_mapping(struct hold *hold)
{
	int fd;

	plant_build(&hold->plant);
	fd = rio_open(hold->plant.near, O_RDONLY);
	MUST(!rio_mapping_open(fd, &hold->mapping));
	close(fd);
	MUST(!plant_delete(&hold->plant, NEAR_LINK));
	MUST(objects_in_memory() == 2);
}

static void keep_server(struct hold *hold)
{
	plant_build(&hold->plant);
	hold->fd = plant_stand_behind(&hold->plant);
	MUST(!plant_delete(&hold->plant, NEAR_LINK));
}

static void keep_capture(struct hold *hold)
{
	struct rio_capture_request request = {};
	int link;

	plant_build(&hold->plant);
	link = rio_open(hold->plant.names[NEAR_LINK], O_RDONLY);
	MUST(!call(link, RIO_CAPTURE, &request));
	hold->fd = request.fd;
	close(link);
	MUST(!plant_delete(&hold->plant, NEAR_LINK) && !plant_delete(&hold->plant, FAR_LINK));
}

static void keep_detached_link(struct hold *hold)
{
	MUST(!plant_add(&hold->plant, NEAR_LINK));
	MUST(!ioctl(hold->plant.near_port, TIOCVHANGUP));
}

static void keep_discipline(struct hold *hold)
{
	MUST(!set_discipline(hold->plant.near_port, true));
}

static void keep_socket(struct hold *hold)
{
	hold->fd = socket(AF_DEVICENET, SOCK_SEQPACKET, 0);
}

static void keep_bound_socket(struct hold *hold)
{
	struct sockaddr_devicenet address = { AF_DEVICENET, DEVICE_MAC, 0, hold->plant.ifindex };

	keep_socket(hold);
	MUST(!bind(hold->fd, (struct sockaddr *)&address, sizeof(address)));
}

static const struct holder {
	const char *title;
	enum bus_index bus;
	void (*keep)(struct hold *hold);
} holders[] = {
	{ "a Remote I/O link", REMOTEIO, keep_link },
	{ "a DeviceNet link", DEVICENET, keep_link },
	{ "a link without its port", DF1, keep_detached_link },
	{ "a descriptor of a deleted node", ENIP, keep_descriptor },
	{ "a mapping of a deleted node", ENIP, keep_mapping },
	{ "a server of a deleted node", ENIP, keep_server },
	{ "a capture of a deleted link", DF1, keep_capture },
	{ "a tty with the discipline", DF1, keep_discipline },
	{ "a new socket", DEVICENET, keep_socket },
	{ "a bound socket", DEVICENET, keep_bound_socket },
};

static int unload(void)
{
	return ERROR_OF(syscall(SYS_delete_module, "rio", O_NONBLOCK));
}

static void hold_and_let_go(const void *row)
{
	const struct holder *holder = row;
	struct hold hold = { .fd = -1 };

	strcpy(context, holder->title);
	plant_wire(&hold.plant, holder->bus, false, 0);
	holder->keep(&hold);
	MUST(unload() == EWOULDBLOCK);

	if (hold.mapping)
		rio_mapping_close(hold.mapping);
	close(hold.fd);
	plant_destroy(&hold.plant);
	EVENTUALLY(objects_in_memory() == 0);
	EVENTUALLY(unload() == 0);
	MUST(!system("modprobe rio"));
}

int main(void)
{
	ksft_print_header();
	ksft_set_plan(ARRAY_SIZE(holders));
	for (size_t i = 0; i < ARRAY_SIZE(holders); i++)
		ksft_test_result(passes(hold_and_let_go, &holders[i]), "%s\n", holders[i].title);
	ksft_finished();
}
