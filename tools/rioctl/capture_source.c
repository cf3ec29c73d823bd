// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <linux/can.h>

#include "decode/pcap_format.h"
#include "proto/enip.h"
#include "rioctl/capture.h"
#include "util/memory.h"
#include "util/number.h"

#define NETWORK_BUFFER (4 << 20)
/* The kernel holds network packets back for this long, and at worst twice as long. */
#define NETWORK_DELAY_MS 100
/* A smaller change in the calendar's clock is an error of ours in reading the two. */
#define CLOCK_STEP_NS (500 * NS_PER_MS)

static void follow_clock(struct capture_source *source)
{
	struct timespec now;
	int64_t epoch;

	clock_gettime(CLOCK_REALTIME, &now);
	epoch = now.tv_sec * NS_PER_S + now.tv_nsec - number_now_ns();
	if (llabs(epoch - source->epoch_ns) > CLOCK_STEP_NS)
		source->epoch_ns = epoch;
}

static size_t pack_can(const struct wire_frame *frame, uint8_t *packet)
{
	struct can_frame can = {
		.can_id = htobe32(frame->id | (frame->error ? CAN_ERR_FLAG : 0)),
		.can_dlc = frame->size,
	};

	memcpy(can.data, frame->data, frame->size);
	memcpy(packet, &can, sizeof(can));
	return sizeof(can);
}

static size_t pack_serial(const struct wire_frame *frame, enum rio_bus bus, uint8_t *packet)
{
	struct serial_header header = {
		.version = SERIAL_VERSION,
		.size = sizeof(header),
		.bus = bus,
		.flags = (frame->sent ? SERIAL_F_SENT : 0) |
			 (frame->damaged ? SERIAL_F_DAMAGED : 0) |
			 (frame->error ? SERIAL_F_LINE_ERROR : 0) |
			 (frame->after_loss ? SERIAL_F_AFTER_LOSS : 0),
	};

	memcpy(header.magic, SERIAL_MAGIC, sizeof(header.magic));
	memcpy(packet, &header, sizeof(header));
	memcpy(packet + sizeof(header), frame->data, frame->size);
	return sizeof(header) + frame->size;
}

static void take_frame(void *context, const struct wire_frame *frame)
{
	uint8_t packet[sizeof(struct serial_header) + WIRE_FRAME_MAX];
	struct capture_source *source = context;
	uint64_t ns = frame->ended_ns + source->epoch_ns;
	struct pcap_pkthdr header = { .ts = { ns / NS_PER_S, ns % NS_PER_S / NS_PER_US } };

	header.len = source->link_type == LINK_CAN ? pack_can(frame, packet) :
						     pack_serial(frame, source->bus, packet);
	header.caplen = header.len;
	source->take(source->context, frame->ended_ns, &header, packet);
}

/* All discovery, and the rest only to and from the link's nodes, if it has any. */
static char *make_filter(const struct netlink_dump *dump, const char *link)
{
	const char *joint = " and (";
	char *filter = NULL;
	size_t length;
	FILE *text = xcheck(open_memstream(&filter, &length));

	fprintf(text, "udp port %d or ((tcp port %d or udp port %d or arp or icmp)", ENIP_PORT,
		ENIP_PORT, ENIP_IO_PORT);
	for (size_t i = 0; i < dump->count; i++) {
		const struct netlink_object *node = &dump->objects[i];

		if (node->kind == RIO_KIND_LINK || strcmp(node->link, link))
			continue;
		fprintf(text, "%shost %s", joint, enip_dotted(node->address).text);
		joint = " or ";
	}
	fputs(strchr(joint, '(') ? ")" : "))", text);
	fclose(text);
	return xcheck(filter);
}

static int start_network(pcap_t *live, const char *filter)
{
	char message[PCAP_ERRBUF_SIZE];
	struct bpf_program program;
	int ret;

	libpcap.set_timeout(live, NETWORK_DELAY_MS);
	libpcap.set_buffer_size(live, NETWORK_BUFFER);
	ret = libpcap.activate(live);
	if (ret < 0 || libpcap.compile(live, &program, filter, 1, PCAP_NETMASK_UNKNOWN))
		return ret < 0 ? ret : PCAP_ERROR;
	ret = libpcap.setfilter(live, &program) ?: libpcap.setnonblock(live, 1, message);
	libpcap.freecode(&program);
	return ret;
}

static int open_network(struct capture_source *source, const char *link)
{
	char message[PCAP_ERRBUF_SIZE], *filter;
	struct netlink_dump dump;
	int ret = describe_fetch(&dump);

	if (ret)
		return ret;
	filter = make_filter(&dump, link);
	netlink_dump_free(&dump);
	source->live = libpcap.create("any", message);
	ret = source->live ? start_network(source->live, filter) : PCAP_ERROR;
	free(filter);
	if (ret == PCAP_ERROR_PERM_DENIED)
		return fail_refused(EPERM, "%s: capturing EtherNet/IP needs root or CAP_NET_RAW",
				    link);
	if (ret)
		return fail_refused(EIO, "%s: %s", link,
				    source->live ? libpcap.geterr(source->live) : message);
	source->fd = libpcap.get_selectable_fd(source->live);
	source->link_type = libpcap.datalink(source->live);
	return 0;
}

int capture_source_open(struct capture_source *source, const struct target *link)
{
	int status;

	follow_clock(source);
	source->bus = link->info.bus;
	if (source->bus == RIO_BUS_ENIP)
		return open_network(source, link->info.name);
	if (source->bus == RIO_BUS_DATABASE)
		return fail_usage("'%s' is a database's, and has no wire: capture a DF1 link",
				  link->info.name);
	source->tap = (struct wiretap){ .take = take_frame, .context = source };
	status = wiretap_open(&source->tap, link);
	source->fd = source->tap.fd;
	source->link_type = source->bus == RIO_BUS_DEVICENET ? LINK_CAN : LINK_SERIAL;
	return status;
}

static int read_network(struct capture_source *source)
{
	uint64_t now = number_now_ns(), ns = 0;
	struct pcap_pkthdr *header;
	const u_char *data;
	int ret = 0;

	/* A network that is faster than our output must not keep us here. */
	while (ns <= now && (ret = libpcap.next_ex(source->live, &header, &data)) > 0) {
		ns = header->ts.tv_sec * NS_PER_S + header->ts.tv_usec * NS_PER_US -
		     source->epoch_ns;
		source->take(source->context, ns, header, data);
	}
	return ret < 0 ? -EIO : 0;
}

int capture_source_read(struct capture_source *source)
{
	follow_clock(source);
	return source->live ? read_network(source) : wiretap_read(&source->tap);
}

void capture_source_close(struct capture_source *source)
{
	struct pcap_stat stats = {};

	if (source->live)
		poll(NULL, 0, 3 * NETWORK_DELAY_MS);
	capture_source_read(source);
	if (source->live) {
		libpcap.stats(source->live, &stats);
		source->dropped = stats.ps_drop;
		libpcap.close(source->live);
	} else {
		wiretap_close(&source->tap);
		source->dropped = source->tap.lost;
	}
}
