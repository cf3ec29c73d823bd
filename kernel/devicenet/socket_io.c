// SPDX-License-Identifier: GPL-2.0
/* Sending, receiving, waiting and options. */
#include <linux/sched/signal.h>

#include "socket.h"

#define MESSAGE_MAX (sizeof(struct devicenet_header) + DEVICENET_DATA_MAX)
#define TIMEOUT_MAX_MS (3600 * MSEC_PER_SEC)

static_assert(sizeof(struct devicenet_header) == 16);
static_assert(sizeof(struct devicenet_io) == 32);
static_assert(DEVICENET_DATA_MAX == DNET_DATA_MAX);

int dnet_socket_wait(struct dnet_sock *ds, bool (*ready)(const struct dnet_sock *ds), long *timeo)
{
	DEFINE_WAIT_FUNC(wait, woken_wake_function);
	struct dnet_endpoint *ep = ds->endpoint;
	bool done;
	int err;

	add_wait_queue(sk_sleep(&ds->sk), &wait);
	for (;;) {
		spin_lock_bh(&ep->lock);
		done = ready(ds);
		spin_unlock_bh(&ep->lock);
		err = done ? 0 : !*timeo ? -EAGAIN : sock_intr_errno(*timeo);
		if (done || !*timeo || signal_pending(current))
			break;
		*timeo = wait_woken(&wait, TASK_INTERRUPTIBLE, *timeo);
	}
	remove_wait_queue(sk_sleep(&ds->sk), &wait);
	return err;
}

static bool may_send(const struct dnet_sock *ds)
{
	return ds->sk.sk_state != TCP_ESTABLISHED || ds->endpoint->side->writable(ds);
}

static int check_header(const struct devicenet_header *header, size_t size)
{
	if (size < sizeof(*header) || header->service & DNET_RESPONSE || header->padding ||
	    header->flags & ~DEVICENET_F_ATTRIBUTE ||
	    (header->attribute && !(header->flags & DEVICENET_F_ATTRIBUTE)))
		return -EINVAL;
	return 0;
}

/* -EAGAIN if another thread took the turn. */
static int try_send(struct dnet_sock *ds, const void *data, size_t size)
{
	struct dnet_endpoint *ep = ds->endpoint;
	ktime_t now = ktime_get();
	int err;

	spin_lock_bh(&ep->lock);
	if (ds->sk.sk_state != TCP_ESTABLISHED)
		err = sock_error(&ds->sk) ?: ds->sk.sk_shutdown ? -EPIPE : -ENOTCONN;
	else if (!ep->side->writable(ds))
		err = -EAGAIN;
	else
		err = (ds->connection ? 0 : check_header(data, size)) ?:
			      ep->side->send(ds, data, size, now);
	if (!err)
		dnet_endpoint_run(ep, now);
	spin_unlock_bh(&ep->lock);
	return err;
}

int dnet_socket_sendmsg(struct socket *sock, struct msghdr *msg, size_t size)
{
	struct dnet_sock *ds = dnet_sk(sock->sk);
	long timeo = sock_sndtimeo(&ds->sk, msg->msg_flags & MSG_DONTWAIT);
	void *data;
	int err;

	if (msg->msg_flags & MSG_OOB)
		return -EOPNOTSUPP;
	if (!dnet_endpoint_of(ds))
		return -ENOTCONN;
	if (size > MESSAGE_MAX)
		return -EMSGSIZE;

	data = kmalloc(MESSAGE_MAX, GFP_KERNEL);
	if (!data)
		return -ENOMEM;
	err = memcpy_from_msg(data, msg, size);
	while (!err) {
		err = dnet_socket_wait(ds, may_send, &timeo);
		if (err)
			break;
		err = try_send(ds, data, size);
		if (err != -EAGAIN)
			break;
		err = 0;
	}
	kfree(data);
	return err ?: size;
}

static bool may_receive(const struct dnet_sock *ds)
{
	return !skb_queue_empty_lockless(&ds->sk.sk_receive_queue) || READ_ONCE(ds->sk.sk_err) ||
	       (ds->sk.sk_state != TCP_ESTABLISHED && ds->sk.sk_state != TCP_SYN_SENT);
}

/* Returns NULL with -EAGAIN in *@err if another thread was first, or with 0 at the end. */
static struct sk_buff *take(struct dnet_sock *ds, int flags, int *err)
{
	struct sk_buff_head *queue = &ds->sk.sk_receive_queue;
	struct sk_buff *skb = NULL;

	spin_lock_bh(&ds->endpoint->lock);
	/* A response comes before the end that followed it, as when a device is reset. */
	*err = ds->connection || skb_queue_empty(queue) ? sock_error(&ds->sk) : 0;
	if (!*err)
		skb = flags & MSG_PEEK ? skb_peek(queue) : skb_dequeue(queue);
	if (skb && flags & MSG_PEEK)
		skb_get(skb);

	if (!skb && !*err) {
		if (ds->sk.sk_state == TCP_ESTABLISHED || ds->sk.sk_state == TCP_SYN_SENT)
			*err = -EAGAIN;
		else if (!ds->sk.sk_shutdown || ds->connection)
			*err = -ENOTCONN; /* in I/O, 0 is taken: it means idle */
	}
	spin_unlock_bh(&ds->endpoint->lock);
	return skb;
}

int dnet_socket_recvmsg(struct socket *sock, struct msghdr *msg, size_t size, int flags)
{
	struct dnet_sock *ds = dnet_sk(sock->sk);
	long timeo = sock_rcvtimeo(&ds->sk, flags & MSG_DONTWAIT);
	struct sk_buff *skb = NULL;
	int err;

	if (flags & (MSG_OOB | MSG_ERRQUEUE))
		return -EOPNOTSUPP;
	if (!dnet_endpoint_of(ds))
		return -ENOTCONN;

	while (!skb) {
		err = dnet_socket_wait(ds, may_receive, &timeo);
		if (err)
			return err;
		skb = take(ds, flags, &err);
		if (!skb && err != -EAGAIN)
			return err;
	}

	if (skb->len > size)
		msg->msg_flags |= MSG_TRUNC;
	size = min_t(size_t, size, skb->len);
	err = skb_copy_datagram_msg(skb, 0, msg, size);
	sock_recv_timestamp(msg, &ds->sk, skb);
	if (flags & MSG_TRUNC)
		size = skb->len;
	consume_skb(skb);
	return err ?: size;
}

__poll_t dnet_socket_poll(struct file *file, struct socket *sock, poll_table *wait)
{
	const __poll_t in = EPOLLIN | EPOLLRDNORM, out = EPOLLOUT | EPOLLWRNORM;
	struct dnet_sock *ds = dnet_sk(sock->sk);
	struct dnet_endpoint *ep;
	__poll_t mask = 0;

	sock_poll_wait(file, sock, wait);
	ep = dnet_endpoint_of(ds);
	if (!ep)
		return out | EPOLLHUP;

	spin_lock_bh(&ep->lock);
	if (READ_ONCE(ds->sk.sk_err))
		mask |= EPOLLERR;
	if (!skb_queue_empty_lockless(&ds->sk.sk_receive_queue))
		mask |= in;
	if (ds->sk.sk_shutdown || ep->error == ENODEV)
		mask |= in | out | EPOLLHUP | EPOLLRDHUP;
	else if (ds->sk.sk_state == TCP_LISTEN)
		mask |= ep->server.waiting ? in : 0;
	else if (ds->sk.sk_state == TCP_ESTABLISHED)
		mask |= ep->side->writable(ds) ? out : 0;
	else if (ds->sk.sk_state == TCP_CLOSE && ep->member.condition != DNET_CHECKING)
		mask |= out;
	spin_unlock_bh(&ep->lock);
	return mask;
}

union option {
	struct rio_dnet_identity identity;
	struct devicenet_io io;
	u32 number;
};

static bool is_identity(const union option *value)
{
	return strnlen(value->identity.name, sizeof(value->identity.name)) <= RIO_DNET_NAME_MAX &&
	       !memchr_inv(value->identity.padding, 0, sizeof(value->identity.padding));
}

static bool is_io(const union option *value)
{
	const struct devicenet_io *io = &value->io;

	return !(io->connection & ~DNET_CHOICE_IO) && io->inputs <= RIO_DNET_IO_MAX &&
	       io->outputs <= RIO_DNET_IO_MAX && io->epr_ms <= U16_MAX &&
	       !memchr_inv(io->padding, 0, sizeof(io->padding));
}

static bool is_timeout(const union option *value)
{
	return value->number && value->number <= TIMEOUT_MAX_MS;
}

static bool is_format(const union option *value)
{
	return value->number <= RIO_DNET_FORMAT_PATH || value->number == DEVICENET_FORMAT_ANY;
}

static bool is_switch(const union option *value)
{
	return value->number <= 1;
}

static const struct {
	size_t offset, size;
	bool (*valid)(const union option *value);
} options[] = {
	[DEVICENET_IDENTITY] = { offsetof(struct dnet_sock, identity),
				 sizeof(struct rio_dnet_identity), is_identity },
	[DEVICENET_IO] = { offsetof(struct dnet_sock, io), sizeof(struct devicenet_io), is_io },
	[DEVICENET_TIMEOUT] = { offsetof(struct dnet_sock, timeout_ms), sizeof(u32), is_timeout },
	[DEVICENET_FORMAT] = { offsetof(struct dnet_sock, format), sizeof(u32), is_format },
	[DEVICENET_UCMM] = { offsetof(struct dnet_sock, ucmm), sizeof(u32), is_switch },
};

static bool is_option(int level, int option)
{
	return level == SOL_DEVICENET && option > 0 && option < ARRAY_SIZE(options);
}

int dnet_socket_setsockopt(struct socket *sock, int level, int option, sockptr_t from,
			   unsigned int size)
{
	struct dnet_sock *ds = dnet_sk(sock->sk);
	union option value;
	int err = 0;

	if (!is_option(level, option))
		return -ENOPROTOOPT;
	if (size != options[option].size)
		return -EINVAL;
	if (copy_from_sockptr(&value, from, size))
		return -EFAULT;
	if (!options[option].valid(&value))
		return -EINVAL;
	if (option == DEVICENET_IO && !value.io.epr_ms)
		value.io.epr_ms = DNET_SOCKET_EPR_MS;

	lock_sock(&ds->sk);
	if (option == DEVICENET_TIMEOUT)
		WRITE_ONCE(ds->timeout_ms, value.number);
	else if (option == DEVICENET_IDENTITY ? !!ds->endpoint :
						READ_ONCE(ds->sk.sk_state) != TCP_CLOSE)
		err = -EISCONN;
	else
		memcpy((u8 *)ds + options[option].offset, &value, size);
	release_sock(&ds->sk);
	return err;
}

int dnet_socket_getsockopt(struct socket *sock, int level, int option, char __user *to,
			   int __user *room)
{
	struct dnet_sock *ds = dnet_sk(sock->sk);
	union option value;
	int size;

	if (!is_option(level, option))
		return -ENOPROTOOPT;
	if (get_user(size, room))
		return -EFAULT;
	if (size < 0)
		return -EINVAL;
	size = min_t(size_t, size, options[option].size);

	lock_sock(&ds->sk);
	if (ds->endpoint) {
		spin_lock_bh(&ds->endpoint->lock);
		if (ds->sk.sk_state == TCP_ESTABLISHED)
			ds->endpoint->side->describe(ds);
		spin_unlock_bh(&ds->endpoint->lock);
	}
	memcpy(&value, (u8 *)ds + options[option].offset, size);
	release_sock(&ds->sk);
	return put_user(size, room) || copy_to_user(to, &value, size) ? -EFAULT : 0;
}
