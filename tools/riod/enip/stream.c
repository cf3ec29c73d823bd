// SPDX-License-Identifier: GPL-2.0
/* A stream takes at most one message at each turn of the loop, so no peer can hold up the rest. */
#include <errno.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>

#include "proto/enip_open.h"
#include "riod/enip/net.h"
#include "util/memory.h"

static size_t frame_size(const struct stream *stream)
{
	if (stream->in_size - stream->in_taken < ENIP_HEADER_SIZE)
		return ENIP_HEADER_SIZE;
	return ENIP_HEADER_SIZE + cip_load(stream->in + stream->in_taken + 2, 2);
}

static bool has_frame(const struct stream *stream)
{
	return stream->in_size - stream->in_taken >= frame_size(stream);
}

/* A message that came along with the last gets its turn when there is room for its reply. */
static void rearm(struct stream *stream)
{
	bool blocked = stream->out_size || stream->connecting;

	if (blocked || stream->held || stream->error || has_frame(stream))
		event_del(stream->socket.event);
	else
		event_add(stream->socket.event, NULL);
	if (stream->error)
		event_active(stream->writable, EV_WRITE, 0);
	else if (blocked || (!stream->held && has_frame(stream)))
		event_add(stream->writable, NULL);
}

/* Of a message that does not fit, only the header is kept. */
static ssize_t fill(struct stream *stream)
{
	size_t size = frame_size(stream), room = sizeof(stream->in);

	if (size <= room)
		return recv(stream->socket.fd, stream->in + stream->in_size, room - stream->in_size,
			    0);
	return recv(stream->socket.fd, stream->in + ENIP_HEADER_SIZE,
		    MIN(size - stream->in_size, room - ENIP_HEADER_SIZE), 0);
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
	struct stream *stream = context;
	size_t size;

	stream->in_size -= stream->in_taken;
	if (stream->in_taken)
		memmove(stream->in, stream->in + stream->in_taken, stream->in_size);
	stream->in_taken = 0;

	if (!has_frame(stream)) {
		ssize_t got = fill(stream);

		if (got < 0 && (errno == EAGAIN || errno == EINTR))
			return;
		if (got <= 0) {
			stream->ops->ended(stream, got ? errno : 0);
			return;
		}
		stream->in_size += got;
		if (!has_frame(stream))
			return;
	}
	size = frame_size(stream);
	if (size > sizeof(stream->in)) {
		size = ENIP_HEADER_SIZE;
		stream->in_size = size;
	}
	stream->in_taken = size;
	rearm(stream);
	stream->ops->received(stream, enip_reader(stream->in, size));
}

static void flush(struct stream *stream)
{
	ssize_t sent = send(stream->socket.fd, stream->out, stream->out_size, MSG_NOSIGNAL);

	if (sent < 0 && errno != EAGAIN && errno != EINTR)
		stream->error = errno;
	if (sent <= 0)
		return;
	stream->out_size -= sent;
	memmove(stream->out, stream->out + sent, stream->out_size);
}

static void on_writable(evutil_socket_t fd, short what, void *context)
{
	struct stream *stream = context;
	bool connecting = stream->connecting;
	socklen_t length = sizeof(stream->error);

	if (connecting && !stream->error)
		getsockopt(fd, SOL_SOCKET, SO_ERROR, &stream->error, &length);
	else if (!stream->error && stream->out_size)
		flush(stream);
	if (stream->error) {
		stream->ops->ended(stream, stream->error);
		return;
	}
	stream->connecting = false;
	rearm(stream);
	if (connecting)
		stream->ops->connected(stream);
	else if (!stream->out_size && !stream->held && has_frame(stream))
		on_readable(fd, EV_READ, stream);
}

void stream_adopt(struct stream *stream, const struct stream_ops *ops, struct event_base *base,
		  int fd)
{
	*stream = (struct stream){ .ops = ops };
	net_set(fd, IPPROTO_TCP, TCP_NODELAY, 1);
	net_set(fd, IPPROTO_IP, IP_TOS, ENIP_DSCP_EXPLICIT << 2);
	net_set(fd, SOL_SOCKET, SO_SNDBUF, 4 * ENIP_FRAME_MAX);
	net_watch(&stream->socket, base, fd, on_readable, stream);
	stream->writable = xcheck(event_new(base, fd, EV_WRITE, on_writable, stream));
}

void stream_connect(struct stream *stream, const struct stream_ops *ops, struct event_base *base,
		    int fd, struct enip_endpoint to)
{
	struct sockaddr_in address = net_address(to.address, to.port);

	stream_adopt(stream, ops, base, fd);
	stream->connecting = true;
	if (connect(fd, (struct sockaddr *)&address, sizeof(address)) && errno != EINPROGRESS)
		stream->error = errno;
	rearm(stream);
}

void stream_send(struct stream *stream, const uint8_t *frame, size_t size)
{
	if (size > sizeof(stream->out) - stream->out_size) {
		stream->error = ENOBUFS;
	} else {
		memcpy(stream->out + stream->out_size, frame, size);
		stream->out_size += size;
		flush(stream);
	}
	rearm(stream);
}

void stream_hold(struct stream *stream, bool held)
{
	stream->held = held;
	rearm(stream);
}

void stream_close(struct stream *stream)
{
	if (!stream->socket.event)
		return;
	event_free(stream->writable);
	net_close(&stream->socket);
}
