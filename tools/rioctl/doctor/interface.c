// SPDX-License-Identifier: GPL-2.0
/* The network interfaces under DeviceNet and EtherNet/IP. */
#include <arpa/inet.h>
#include <ifaddrs.h>
#include <inttypes.h>
#include <net/if.h>

#include <linux/if.h>

#include "config/bus_devicenet.h"
#include "config/can.h"
#include "rioctl/doctor/doctor.h"

static void check_can(struct patient *patient, const struct config_section *link, const char *name)
{
	int64_t rate = config_number(link, "baud");
	struct can_interface interface;
	struct error err;

	if (can_interface_get(name, &interface, &err)) {
		doctor_find(patient, SEVERITY_ERROR, link->name, "%s", err.message);
		doctor_advise(patient,
			      "Plug the adapter in and load its driver, or mend the key 'device'. 'ip link show type can' lists the interfaces.");
	} else if (!interface.up) {
		doctor_find(patient, SEVERITY_ERROR, link->name, "%s is down", name);
		if (!interface.controller || (interface.bitrate && !rate))
			doctor_advise(patient, "Run 'ip link set %s up' as root.", name);
		else if (rate)
			doctor_advise(patient,
				      "Run 'ip link set %s up type can bitrate %" PRId64
				      "' as root.",
				      name, rate);
		else
			doctor_advise(patient,
				      "Run 'ip link set %s up type can bitrate RATE' as root. 'rioctl link discover %s' finds the rate of a running network.",
				      name, name);
	} else if (interface.listen_only && link->role != RIO_ROLE_MONITOR) {
		doctor_find(patient, SEVERITY_ERROR, link->name, "%s only listens", name);
		doctor_advise(patient,
			      "Run 'ip link set %s down' and 'ip link set %s up type can listen-only off' as root.",
			      name, name);
	}
}

/* The loopback interface has every address of its network. */
static bool has_address(const struct ifaddrs *entry, in_addr_t address)
{
	const struct sockaddr_in *own = (void *)entry->ifa_addr, *mask = (void *)entry->ifa_netmask;

	return own && own->sin_family == AF_INET &&
	       !((own->sin_addr.s_addr ^ address) &
		 (entry->ifa_flags & IFF_LOOPBACK ? mask->sin_addr.s_addr : ~0U));
}

static void check_ethernet(struct patient *patient, const char *link, const char *address)
{
	struct ifaddrs *list, *entry;

	if (getifaddrs(&list))
		return;
	for (entry = list; entry && !has_address(entry, inet_addr(address));)
		entry = entry->ifa_next;
	if (!entry) {
		doctor_find(patient, SEVERITY_ERROR, link, "no interface has the address %s",
			    address);
		doctor_advise(patient,
			      "A scanner's 'address' is this machine's own. Mend it, or add it with 'ip address add'.");
	} else if (!(entry->ifa_flags & IFF_UP)) {
		doctor_find(patient, SEVERITY_ERROR, link, "%s is down", entry->ifa_name);
		doctor_advise(patient, "Run 'ip link set %s up' as root.", entry->ifa_name);
	} else if (!(entry->ifa_flags & IFF_LOWER_UP)) {
		doctor_find(patient, SEVERITY_ERROR, link, "%s has no carrier", entry->ifa_name);
		doctor_advise(patient, "Check its cable, and the power of the switch.");
	}
	freeifaddrs(list);
}

void doctor_check_interface(struct patient *patient, const struct config_section *link)
{
	const char *device = config_text(link, "device"), *address = config_text(link, "address");

	if (link->bus->bus == RIO_BUS_DEVICENET && device)
		check_can(patient, link, device);
	else if (link->bus->bus == RIO_BUS_ENIP && address)
		check_ethernet(patient, link->name, address);
}

void doctor_check_bit_rate(struct patient *patient, const struct config_section *link)
{
	const char *name = config_text(link, "device");
	const struct config_word *known = devicenet_rates;
	int64_t rate = config_number(link, "baud");
	struct can_interface interface;
	struct error ignored;

	if (link->bus->bus != RIO_BUS_DEVICENET || !name || doctor_knows(patient, link->name) ||
	    can_interface_get(name, &interface, &ignored) || !interface.bitrate)
		return;
	while (known->name && known->value != interface.bitrate)
		known++;
	if (rate && rate != interface.bitrate) {
		doctor_find(patient, SEVERITY_ERROR, link->name,
			    "%s runs at %" PRIu32 " bit/s, and the link at %" PRId64, name,
			    interface.bitrate, rate);
		doctor_advise(patient,
			      "Mend the key 'baud', or take %s down and run 'ip link set %s up type can bitrate %d' as root.",
			      name, name, (int)rate);
	} else if (!known->name) {
		doctor_find(patient, SEVERITY_ERROR, link->name,
			    "%s runs at %" PRIu32 " bit/s, which is no DeviceNet rate", name,
			    interface.bitrate);
		doctor_advise(patient,
			      "Set 125000, 250000 or 500000 with 'ip link set'. 'rioctl link discover %s --listen' finds the rate of a running network.",
			      name);
	}
}
