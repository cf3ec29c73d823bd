// SPDX-License-Identifier: GPL-2.0
/* An adapter's presence on the network: its address, its sockets and its clients. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <unistd.h>

#include "riod/enip/adapter.h"
#include "util/memory.h"
#include "util/number.h"
#include "util/suggest.h"

#define BACKLOG 64
#define DUPLICATE_RETRY_NS (10 * NS_PER_S)
#define CONTEXT_AT 12
#define ANSWER_DELAY_MIN_MS 500
#define ANSWER_DELAY_MAX_MS 2000

void client_drop(struct enip_session *session)
{
	struct client *client = client_of(session);

	adapter_wake(adapter_of(session->target));
	enip_session_close(session);
	stream_close(&client->stream);
	free(client);
}

static void on_received(struct stream *stream, struct cip_reader frame)
{
	struct enip_session *session = &container_of(stream, struct client, stream)->session;

	adapter_wake(adapter_of(session->target));
	if (enip_session_receive(session, frame, number_now_ns()))
		stream_hold(stream, session->busy);
	else
		client_drop(session);
}

static void on_ended(struct stream *stream, int error)
{
	client_drop(&container_of(stream, struct client, stream)->session);
}

static void on_client(evutil_socket_t listener, short what, void *context)
{
	static const struct stream_ops ops = { .received = on_received, .ended = on_ended };
	struct adapter *adapter = context;
	struct sockaddr_in peer = {};
	socklen_t length = sizeof(peer);
	int fd = accept4(listener, (struct sockaddr *)&peer, &length, SOCK_NONBLOCK | SOCK_CLOEXEC);
	struct client *client;

	if (fd < 0) {
		/* The client stays in the queue, and would wake us again at once. */
		if (errno == EMFILE || errno == ENFILE) {
			event_del(adapter->listener.event);
			adapter->retry_ns = number_now_ns() + NS_PER_S;
			adapter_wake(adapter);
		}
		return;
	}
	client = xcalloc(1, sizeof(*client));
	if (enip_session_open(&client->session, &adapter->target, ntohl(peer.sin_addr.s_addr),
			      number_now_ns())) {
		stream_adopt(&client->stream, &ops, adapter->task.riod->base, fd);
		adapter_wake(adapter);
	} else {
		close(fd);
		free(client);
	}
}

static void answer(struct adapter *adapter, const uint8_t *request, struct enip_endpoint to)
{
	struct cip_reader frame = { .data = request, .size = ENIP_HEADER_SIZE };
	uint8_t bytes[ENIP_UNCONNECTED_MAX];
	struct enip_writer writer = ENIP_WRITER(bytes);

	if (enip_target_discover(&adapter->target, frame, &writer))
		net_send(adapter->datagrams.fd, to, bytes, writer.size);
}

/* Each device takes its own time over a broadcast, so that the answers do not all collide. */
static void on_datagram(evutil_socket_t fd, short what, void *context)
{
	struct adapter *adapter = context;
	struct adapter_answer *slot = adapter->answers, heard;
	unsigned int limit;

	if (net_receive(fd, heard.request, sizeof(heard.request), &heard.to) < ENIP_HEADER_SIZE ||
	    adapter->target.presence != ENIP_PRESENT)
		return;
	if (fd == adapter->datagrams.fd) {
		answer(adapter, heard.request, heard.to);
		return;
	}
	limit = cip_load(heard.request + CONTEXT_AT, 2) ?: ANSWER_DELAY_MAX_MS;
	limit = MIN(MAX(limit, ANSWER_DELAY_MIN_MS), ANSWER_DELAY_MAX_MS);
	heard.due_ns = number_now_ns() + net_random() % limit * NS_PER_MS;
	while (slot < adapter->answers + ADAPTER_ANSWERS - 1 && slot->to.port)
		slot++;
	*slot = heard;
	adapter_wake(adapter);
}

uint64_t adapter_answer(struct adapter *adapter, uint64_t now_ns)
{
	uint64_t next = UINT64_MAX;

	for (size_t i = 0; i < ADAPTER_ANSWERS; i++) {
		struct adapter_answer *slot = &adapter->answers[i];

		if (slot->to.port && now_ns >= slot->due_ns) {
			answer(adapter, slot->request, slot->to);
			slot->to.port = 0;
		} else if (slot->to.port) {
			next = MIN(next, slot->due_ns);
		}
	}
	return next;
}

static bool consume(struct io_user *user, uint32_t peer, const struct enip_packet *packet)
{
	struct adapter *adapter = container_of(user, struct adapter, io);
	const struct enip_connection *owner = enip_target_find(&adapter->target, ENIP_OWNER);
	uint64_t now = number_now_ns();

	if (!enip_target_consume(&adapter->target, peer, packet, now))
		return false;
	enip_link_received(adapter->link, packet, now);
	if (owner && owner->open.to_target.id == packet->id) {
		if (adapter->owner_id != packet->id)
			adapter->heard_ns = 0;
		adapter->owner_id = packet->id;
		enip_link_cycle(adapter->link, &adapter->heard_ns, now);
	}
	adapter_wake(adapter);
	return true;
}

/* Asking a driver can take a while, so a client gets fresh facts only once a second. */
void adapter_survey(struct enip_target *target)
{
	struct adapter *adapter = adapter_of(target);
	const struct ring *ring = &adapter->link->ring;
	struct enip_network *network = &target->network;
	uint64_t now = number_now_ns();

	if (adapter->surveyed_ns && now - adapter->surveyed_ns < NS_PER_S)
		return;
	adapter->surveyed_ns = now;
	network->gateway = netif_gateway(&adapter->netif);
	network->port_count = target->ring ? DLR_PORTS : 1;
	for (size_t i = 0; i < network->port_count; i++) {
		netif_facts(target->ring ? &ring->netifs[i] : &adapter->netif, &network->ports[i]);
		if (target->ring)
			memcpy(network->ports[i].mac, ring->dlr.mac, DLR_MAC_SIZE);
	}
}

static const char *managed_interface(const struct adapter *adapter)
{
	return config_text(adapter->task.section->link, "set-addresses");
}

static int take_address(struct adapter *adapter, struct error *err)
{
	const struct enip_network *network = &adapter->target.network;
	int error = EEXIST;

	if (managed_interface(adapter))
		error = netif_add_address(&adapter->netif, network->address, network->mask);
	adapter->added = !error;
	if (error && error != EEXIST)
		return error_system(err, error, "cannot add %s to %s",
				    enip_dotted(network->address).text, adapter->netif.name);
	adapter->target.presence = ENIP_PRESENT;
	event_add(adapter->listener.event, NULL);
	return 0;
}

static void on_verdict(struct probe *probe, const uint8_t *rival)
{
	struct adapter *adapter = container_of(probe, struct adapter, probe);
	struct error err;

	if (rival) {
		memcpy(adapter->rival, rival, sizeof(adapter->rival));
		adapter_disappear(adapter);
		adapter->target.presence = ENIP_DUPLICATE;
		adapter->retry_ns = number_now_ns() + DUPLICATE_RETRY_NS;
	} else if (take_address(adapter, &err)) {
		riod_task_fail(&adapter->task, "%s", err.message);
	}
	adapter_wake(adapter);
}

static int find_interface(struct adapter *adapter, struct error *err)
{
	struct enip_network *network = &adapter->target.network;
	const char *name = managed_interface(adapter);

	if (name && !netif_by_name(&adapter->netif, name)) {
		error_refuse(err, ENODEV, "there is no interface '%s'", name);
		return suggest_interface(name, err);
	}
	if (!name && !netif_by_address(&adapter->netif, network->address, &network->mask))
		return error_refuse(err, EADDRNOTAVAIL,
				    "no interface has the address %s; add it, or give the link 'set-addresses = INTERFACE'",
				    enip_dotted(network->address).text);
	adapter->surveyed_ns = 0;
	adapter_survey(&adapter->target);
	return 0;
}

static int listen_udp(struct adapter *adapter, struct net_socket *socket, uint32_t address,
		      unsigned int flags, struct error *err)
{
	int fd = net_bind(SOCK_DGRAM, (struct enip_endpoint){ address, ENIP_PORT }, flags,
			  flags & NET_SHARED ? adapter->netif.index : 0, err);

	if (fd < 0)
		return -1;
	net_watch(socket, adapter->task.riod->base, fd, on_datagram, adapter);
	return 0;
}

static int open_sockets(struct adapter *adapter, struct error *err)
{
	const struct enip_network *network = &adapter->target.network;
	struct event_base *base = adapter->task.riod->base;
	int fd = net_bind(SOCK_STREAM, (struct enip_endpoint){ network->address, ENIP_PORT },
			  NET_SHARED | NET_FREE, 0, err);

	if (fd < 0)
		return -1;
	/* Clients wait in the queue until the address has proved to be ours. */
	net_watch(&adapter->listener, base, fd, on_client, adapter);
	event_del(adapter->listener.event);
	if (listen(fd, BACKLOG))
		return error_system(err, errno, "cannot listen on %s",
				    enip_dotted(network->address).text);
	adapter->io.consume = consume;
	if (io_join(&adapter->io, base, network->address, 0, NET_FREE, err) ||
	    listen_udp(adapter, &adapter->datagrams, network->address, NET_FREE, err))
		return -1;
	if (~network->mask > 1 &&
	    listen_udp(adapter, &adapter->broadcasts[0], network->address | ~network->mask,
		       NET_SHARED | NET_FREE, err))
		return -1;
	if (adapter->netif.flags & IFF_BROADCAST)
		return listen_udp(adapter, &adapter->broadcasts[1], INADDR_BROADCAST, NET_SHARED,
				  err);
	return 0;
}

int adapter_appear(struct adapter *adapter, struct error *err)
{
	int error;

	if (find_interface(adapter, err) || open_sockets(adapter, err))
		return -1;
	if (adapter->netif.flags & (IFF_LOOPBACK | IFF_NOARP))
		return take_address(adapter, err);
	adapter->target.presence = ENIP_PROBING;
	adapter->probe.verdict = on_verdict;
	error = probe_start(&adapter->probe, adapter->task.riod->base, &adapter->netif,
			    adapter->target.network.address);
	if (!error)
		return 0;
	error_print("%s: cannot watch for a duplicate address, which needs CAP_NET_RAW: %s",
		    adapter->task.section->name, strerror(error));
	return take_address(adapter, err);
}

void adapter_disappear(struct adapter *adapter)
{
	const struct enip_network *network = &adapter->target.network;

	enip_target_restart(&adapter->target);
	adapter->target.presence = ENIP_SILENT;
	adapter->retry_ns = 0;
	memset(adapter->answers, 0, sizeof(adapter->answers));
	probe_stop(&adapter->probe);
	io_leave(&adapter->io);
	net_close(&adapter->listener);
	net_close(&adapter->datagrams);
	net_close(&adapter->broadcasts[0]);
	net_close(&adapter->broadcasts[1]);
	if (adapter->added)
		netif_remove_address(&adapter->netif, network->address, network->mask);
	adapter->added = false;
}
