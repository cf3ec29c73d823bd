// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <net/ethernet.h>
#include <net/if_arp.h>
#include <string.h>
#include <sys/socket.h>

#include "riod/enip/probe.h"
#include "util/macros.h"
#include "util/memory.h"
#include "util/number.h"

/* Much shorter than the RFC's, as is usual on EtherNet/IP: a plant waits for it. */
#define PROBES 4
#define ANNOUNCEMENTS 2
#define STEP_NS (200 * NS_PER_MS)
#define DEFENCE_NS (2 * NS_PER_S)

/* Where things are in a frame. */
#define SENDER_MAC 22
#define SENDER_ADDRESS 28
#define TARGET_ADDRESS 38

/* A probe has a @sender of 0, and an announcement the address itself. */
static void send_request(struct probe *probe, uint32_t sender)
{
	uint8_t frame[ETH_ZLEN] = {};
	struct enip_writer writer = ENIP_WRITER(frame);
	struct enip_port_facts port;

	netif_facts(&probe->netif, &port);
	enip_put(&writer, UINT64_MAX, ETH_ALEN);
	enip_put_bytes(&writer, port.mac, ETH_ALEN);
	enip_put_big(&writer, ETH_P_ARP, 2);
	enip_put_big(&writer, ARPHRD_ETHER, 2);
	enip_put_big(&writer, ETH_P_IP, 2);
	enip_put(&writer, ETH_ALEN, 1);
	enip_put(&writer, sizeof(sender), 1);
	enip_put_big(&writer, ARPOP_REQUEST, 2);
	enip_put_bytes(&writer, port.mac, ETH_ALEN);
	enip_put_big(&writer, sender, 4);
	enip_put(&writer, 0, ETH_ALEN);
	enip_put_big(&writer, probe->address, 4);
	send(probe->socket.fd, frame, sizeof(frame), 0);
}

static void on_step(evutil_socket_t fd, short what, void *context)
{
	struct probe *probe = context;
	unsigned int step = probe->step++;

	send_request(probe, step < PROBES ? 0 : probe->address);
	if (probe->step < PROBES + ANNOUNCEMENTS)
		net_schedule(probe->timer, number_now_ns() + STEP_NS);
	if (step == PROBES)
		probe->verdict(probe, NULL);
}

/* An address in use is defended once; a rival that insists gets it. */
static void on_frame(evutil_socket_t fd, short what, void *context)
{
	struct probe *probe = context;
	bool held = probe->step > PROBES;
	uint64_t now = number_now_ns();
	uint8_t frame[ETH_ZLEN];

	if (recv(fd, frame, sizeof(frame), 0) < TARGET_ADDRESS + 4 ||
	    (held && !cip_load(frame + SENDER_ADDRESS, 4)) || netif_is_own_mac(frame + SENDER_MAC))
		return;
	if (held && now - probe->defended_ns > DEFENCE_NS) {
		probe->defended_ns = now;
		send_request(probe, probe->address);
	} else {
		probe->verdict(probe, frame + SENDER_MAC);
	}
}

int probe_start(struct probe *probe, struct event_base *base, const struct netif *netif,
		uint32_t address)
{
	/* Frames from the address, and probes for it. */
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SENDER_ADDRESS),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, address, 3, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, 0, 3),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, TARGET_ADDRESS),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, address, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, ETH_ZLEN),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	int fd = netif_tap(netif, ETH_P_ARP, &(struct sock_fprog){ ARRAY_SIZE(code), code });

	if (fd < 0)
		return errno;
	*probe = (struct probe){ .verdict = probe->verdict, .netif = *netif, .address = address };
	net_watch(&probe->socket, base, fd, on_frame, probe);
	probe->timer = xcheck(evtimer_new(base, on_step, probe));
	net_schedule(probe->timer, 0);
	return 0;
}

void probe_stop(struct probe *probe)
{
	if (!probe->socket.event)
		return;
	event_free(probe->timer);
	net_close(&probe->socket);
}
