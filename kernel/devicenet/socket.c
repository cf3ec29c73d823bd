// SPDX-License-Identifier: GPL-2.0
/* The socket family, and the calls that set a socket up. */
#include <linux/module.h>
#include <linux/random.h>

#include "compat/net.h"
#include "socket.h"

static unsigned int devicenet_family = AF_DEVICENET;
module_param(devicenet_family, uint, 0444);
MODULE_PARM_DESC(devicenet_family, "the number of AF_DEVICENET (default 19)");

static struct proto dnet_proto = {
	.name = "DEVICENET",
	.owner = THIS_MODULE,
	.obj_size = sizeof(struct dnet_sock),
};

static int take_address(struct sockaddr_devicenet *address, const struct sockaddr *from, int size)
{
	static_assert(sizeof(*address) == 16);

	if (size < sizeof(*address))
		return -EINVAL;
	memcpy(address, from, sizeof(*address));
	if (address->family != devicenet_family)
		return -EAFNOSUPPORT;
	if (address->mac >= RIO_DNET_ADDRESSES || address->padding[0] || address->padding[1])
		return -EINVAL;
	return 0;
}

static bool is_checked(const struct dnet_sock *ds)
{
	return ds->endpoint->error || ds->endpoint->member.condition == DNET_ONLINE;
}

static int dnet_bind(struct socket *sock, struct sockaddr *from, int size)
{
	struct dnet_sock *ds = dnet_sk(sock->sk);
	struct sockaddr_devicenet address;
	long timeo;
	int err;

	err = take_address(&address, from, size);
	if (err)
		return err;
	if (address.connection)
		return -EINVAL;

	lock_sock(&ds->sk);
	err = ds->endpoint ? -EINVAL : dnet_endpoint_create(ds, address.ifindex, address.mac);
	release_sock(&ds->sk);

	timeo = sock_sndtimeo(&ds->sk, sock->file && sock->file->f_flags & O_NONBLOCK);
	if (err || !timeo)
		return err;
	/* The check goes on whatever happens, so the call cannot be restarted. */
	err = dnet_socket_wait(ds, is_checked, &timeo);
	if (err)
		return err == -EAGAIN ? -EINPROGRESS : -EINTR;
	return sock_error(&ds->sk) ?: -READ_ONCE(ds->endpoint->error);
}

static int start_connecting(struct dnet_sock *ds, const struct sockaddr_devicenet *address)
{
	struct dnet_endpoint *ep = ds->endpoint;

	if (ds->sk.sk_state == TCP_SYN_SENT)
		return -EALREADY;
	if (ds->sk.sk_state == TCP_ESTABLISHED)
		return -EISCONN;
	if (ds->sk.sk_state == TCP_LISTEN || ep->founder != ds ||
	    address->mac == ep->member.wire.mac ||
	    (address->ifindex && address->ifindex != ep->ifindex))
		return -EINVAL;
	if (ep->error)
		return -ep->error;

	if (ep->side)
		ep->side->close(ds);
	skb_queue_purge(&ds->sk.sk_receive_queue);
	WRITE_ONCE(ds->sk.sk_err, 0);
	WRITE_ONCE(ds->sk.sk_shutdown, 0);
	WRITE_ONCE(ds->sk.sk_state, TCP_SYN_SENT);
	ds->error = 0;
	ds->peer = address->mac;
	ds->connection = address->connection;
	dnet_client_side_start(ds);
	dnet_endpoint_run(ep, ktime_get());
	return 0;
}

static bool is_settled(const struct dnet_sock *ds)
{
	return ds->sk.sk_state != TCP_SYN_SENT;
}

static int dnet_connect(struct socket *sock, struct sockaddr *to, int size, int flags)
{
	struct dnet_sock *ds = dnet_sk(sock->sk);
	struct dnet_endpoint *ep = dnet_endpoint_of(ds);
	long timeo = sock_sndtimeo(&ds->sk, flags & O_NONBLOCK);
	struct sockaddr_devicenet address;
	int err;

	err = take_address(&address, to, size);
	if (err)
		return err;
	if (!dnet_master_can_use(address.connection) ||
	    hweight8(address.connection & DNET_CHOICE_IO) > 1)
		return -EINVAL;
	if (!ep)
		return -EADDRNOTAVAIL;

	lock_sock(&ds->sk);
	spin_lock_bh(&ep->lock);
	err = start_connecting(ds, &address);
	spin_unlock_bh(&ep->lock);
	release_sock(&ds->sk);
	/* A call that a signal interrupted comes back here, and waits on. */
	if (err && (err != -EALREADY || !timeo))
		return err;

	err = dnet_socket_wait(ds, is_settled, &timeo);
	if (err)
		return err == -EAGAIN ? -EINPROGRESS : err;
	if (READ_ONCE(ds->sk.sk_state) == TCP_ESTABLISHED)
		return 0;
	return sock_error(&ds->sk) ?: -ECONNABORTED;
}

static int dnet_listen(struct socket *sock, int backlog)
{
	struct dnet_sock *ds = dnet_sk(sock->sk);
	struct dnet_endpoint *ep = dnet_endpoint_of(ds);
	int err = 0;

	if (!ep)
		return -EADDRNOTAVAIL;

	lock_sock(&ds->sk);
	spin_lock_bh(&ep->lock);
	if (ds->sk.sk_state != TCP_LISTEN)
		err = ep->side ? -EINVAL : -ep->error ?: dnet_server_side_start(ds);
	if (!err)
		WRITE_ONCE(ds->sk.sk_state, TCP_LISTEN);
	spin_unlock_bh(&ep->lock);
	release_sock(&ds->sk);
	return err;
}

static bool has_caller(const struct dnet_sock *ds)
{
	return ds->endpoint->server.waiting || READ_ONCE(ds->sk.sk_err) ||
	       ds->endpoint->error == ENODEV;
}

static int dnet_accept(struct socket *sock, struct socket *accepted, RIO_COMPAT_ACCEPT_ARGS)
{
	struct dnet_sock *child, *ds = dnet_sk(sock->sk);
	long timeo = sock_rcvtimeo(&ds->sk, rio_compat_accept_flags & O_NONBLOCK);
	struct dnet_endpoint *ep = dnet_endpoint_of(ds);
	int err;

	if (!ep || READ_ONCE(ds->sk.sk_state) != TCP_LISTEN)
		return -EINVAL;
	/* On failure the caller releases @accepted, and this with it. */
	child = dnet_socket_alloc(sock_net(&ds->sk), accepted, 0);
	if (!child)
		return -ENOMEM;
	child->identity = ds->identity;
	child->io = ds->io;

	while (!child->endpoint) {
		err = dnet_socket_wait(ds, has_caller, &timeo) ?: sock_error(&ds->sk);
		if (err)
			return err;
		spin_lock_bh(&ep->lock);
		if (ep->server.waiting)
			dnet_server_side_accept(ep, child);
		else if (ep->error == ENODEV)
			err = -ENODEV;
		spin_unlock_bh(&ep->lock);
		if (err)
			return err;
	}
	return 0;
}

static int dnet_getname(struct socket *sock, struct sockaddr *to, int peer)
{
	struct sockaddr_devicenet address = { .family = devicenet_family };
	struct dnet_sock *ds = dnet_sk(sock->sk);
	struct dnet_endpoint *ep = dnet_endpoint_of(ds);

	/* accept() asks with 2, and wants an answer even if the connection has just ended. */
	if (peer == 1 && READ_ONCE(ds->sk.sk_state) != TCP_ESTABLISHED)
		return -ENOTCONN;
	if (ep) {
		spin_lock_bh(&ep->lock);
		address.ifindex = ep->ifindex;
		address.mac = peer ? ds->peer : ep->member.wire.mac;
		address.connection = peer ? ds->connection : 0;
		spin_unlock_bh(&ep->lock);
	}
	memcpy(to, &address, sizeof(address));
	return sizeof(address);
}

static int dnet_shutdown(struct socket *sock, int how)
{
	struct dnet_sock *ds = dnet_sk(sock->sk);
	struct dnet_endpoint *ep = dnet_endpoint_of(ds);
	int err = -ENOTCONN;

	if (how != SHUT_RDWR)
		return how == SHUT_RD || how == SHUT_WR ? -EOPNOTSUPP : -EINVAL;
	if (!ep)
		return err;

	spin_lock_bh(&ep->lock);
	if (ds->sk.sk_state == TCP_ESTABLISHED || ds->sk.sk_state == TCP_SYN_SENT) {
		ep->side->close(ds);
		dnet_port_flush(ep->port);
		err = 0;
	}
	spin_unlock_bh(&ep->lock);
	return err;
}

static int dnet_release(struct socket *sock)
{
	struct sock *sk = sock->sk;
	struct dnet_endpoint *ep;

	if (!sk)
		return 0;

	ep = dnet_sk(sk)->endpoint;
	if (ep) {
		spin_lock_bh(&ep->lock);
		if (ep->side)
			ep->side->close(dnet_sk(sk));
		if (ep->founder == dnet_sk(sk))
			ep->founder = NULL;
		dnet_endpoint_run(ep, ktime_get());
		spin_unlock_bh(&ep->lock);
		dnet_endpoint_put(ep);
	}
	sock_orphan(sk);
	sock->sk = NULL;
	skb_queue_purge(&sk->sk_receive_queue);
	sock_put(sk);
	return 0;
}

static const struct proto_ops dnet_ops = {
	.family = PF_DEVICENET,
	.owner = THIS_MODULE,
	.release = dnet_release,
	.bind = dnet_bind,
	.connect = dnet_connect,
	.socketpair = sock_no_socketpair,
	.accept = dnet_accept,
	.getname = dnet_getname,
	.poll = dnet_socket_poll,
	.ioctl = sock_no_ioctl,
	.gettstamp = sock_gettstamp,
	.listen = dnet_listen,
	.shutdown = dnet_shutdown,
	.setsockopt = dnet_socket_setsockopt,
	.getsockopt = dnet_socket_getsockopt,
	.sendmsg = dnet_socket_sendmsg,
	.recvmsg = dnet_socket_recvmsg,
	.mmap = sock_no_mmap,
};

struct dnet_sock *dnet_socket_alloc(struct net *net, struct socket *sock, int kern)
{
	struct sock *sk = sk_alloc(net, devicenet_family, GFP_KERNEL, &dnet_proto, kern);
	struct dnet_sock *ds;

	if (!sk)
		return NULL;
	sock->ops = &dnet_ops;
	sock_init_data(sock, sk);

	ds = dnet_sk(sk);
	ds->identity.serial = get_random_u32();
	ds->identity.revision = RIO_DNET_REVISION(1, 1);
	strscpy(ds->identity.name, "rio socket", sizeof(ds->identity.name));
	ds->io.epr_ms = DNET_SOCKET_EPR_MS;
	ds->timeout_ms = DNET_REPLY_MS;
	ds->format = DNET_ANY_FORMAT;
	ds->ucmm = 1;
	return ds;
}

static int dnet_create(struct net *net, struct socket *sock, int protocol, int kern)
{
	if (!kern && !capable(CAP_NET_RAW))
		return -EPERM;
	if (sock->type != SOCK_SEQPACKET)
		return -ESOCKTNOSUPPORT;
	if (protocol)
		return -EPROTONOSUPPORT;
	return dnet_socket_alloc(net, sock, kern) ? 0 : -ENOMEM;
}

static struct net_proto_family dnet_family __ro_after_init = {
	.create = dnet_create,
	.owner = THIS_MODULE,
};

int dnet_socket_init(void)
{
	int err;

	if (!devicenet_family || devicenet_family >= NPROTO) {
		pr_err("devicenet_family must be from 1 to %d\n", NPROTO - 1);
		return -EINVAL;
	}
	dnet_family.family = devicenet_family;

	err = proto_register(&dnet_proto, 0);
	if (err)
		return err;
	err = sock_register(&dnet_family);
	if (err) {
		pr_err("socket family %u is taken: choose another with devicenet_family\n",
		       devicenet_family);
		proto_unregister(&dnet_proto);
	}
	return err;
}

void dnet_socket_exit(void)
{
	sock_unregister(devicenet_family);
	proto_unregister(&dnet_proto);
}
