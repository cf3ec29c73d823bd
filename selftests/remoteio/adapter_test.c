// SPDX-License-Identifier: GPL-2.0
/* The module's adapter and monitor against a scripted scanner. */
#include <kselftest_harness.h>

#include "peer.h"
#include "util/number.h"

#define ADAPTER PEER_LINK("adapter")
#define BIG PEER_RACK("big", "0/2", "3/4")
#define SMALL PEER_RACK("rack", "1/0", "1/4")

FIXTURE(adapter)
{
	int peer, rack;
	uint16_t number;
	struct packet_on_wire got;
};

static int ask_at(FIXTURE_DATA(adapter) * self, int address, int code, struct bytes body)
{
	peer_send(self->peer, address, code, ++self->number, body);
	if (!peer_receive(self->peer, &self->got, 200))
		return 0;
	return self->got.number == self->number ? self->got.code : -1;
}

#define ask(code, text) ask_at(self, 4, code, BODY(text))
#define has_body(text) peer_has_body(&self->got, BODY(text))
#define outputs() word_of(self->rack, RIO_IMAGE_OUTPUTS, 0)

#define present(link_keys, rack_keys)                                                         \
	do {                                                                                  \
		ASSERT_EQ(0, peer_apply(ADAPTER link_keys SMALL "blocks = 1/0\n" rack_keys)); \
		self->rack = rio_open("rack", O_RDWR);                                        \
		ASSERT_EQ(IDENTITY, ask(IDENTIFY, ""));                                       \
		ASSERT_EQ(INPUTS, ask(RUN, "\5\0\0\0"));                                      \
	} while (0)

FIXTURE_SETUP(adapter)
{
	self->peer = peer_open();
	ASSERT_LE(0, self->peer);
}

FIXTURE_TEARDOWN(adapter)
{
	peer_close(self->peer);
}

#define says(text) ASSERT_EQ(sizeof(text) - 1, write(self->peer, text, sizeof(text) - 1))
#define hears(text) EXPECT_TRUE(peer_hears(self->peer, BODY(text)))

TEST_F(adapter, literal_bytes)
{
	ASSERT_EQ(0, peer_apply(ADAPTER BIG "blocks = 7/0\nlast-rack = yes\n" SMALL));
	self->rack = rio_open("rack", O_RDWR);
	says("\x7e\x01\x01\x34\x12\xe8\x58\x7e");
	hears("\x7e\x01\x81\x34\x12\x03\x01\x00\x04\x85\x57\x7e");

	ASSERT_EQ(4, write(self->rack, "\x34\x12\xcd\xab", 4));
	ASSERT_EQ(IDENTITY, ask(IDENTIFY, ""));
	says("noise\x7e\x04\x02\x35\x12\x01\x00\x7d");
	says("\x5e\x7d\x5d\x84\x0d\x7e");
	hears("\x7e\x04\x82\x35\x12\x34\x12\xcd\xab\xac\x3a\x7e");
	EXPECT_EQ(0x7d7e, word_of(self->rack, RIO_IMAGE_OUTPUTS, 1));

	/* Its own echo, a bad check, and the middle of a rack get no answer. */
	says("\x7e\x04\x82\x35\x12\x34\x12\xcd\xab\xac\x3a\x7e\x7e\x01\x01\x34\x12\xe8\x59\x7e");
	EXPECT_EQ(0, ask_at(self, 2, IDENTIFY, BODY("")));
}

TEST_F(adapter, outputs_go_off_out_of_run_and_in_silence)
{
	present("", "");
	EXPECT_EQ(5, outputs());
	EXPECT_EQ(RIO_MODE_RUN, status_of(self->rack).mode);
	ASSERT_EQ(INPUTS, ask(DECIDE, "\5\0\0\0"));
	EXPECT_EQ(0, outputs());
	ASSERT_EQ(INPUTS, ask(RUN, "\5\0\0\0"));
	ASSERT_TRUE(await_state(self->rack, RIO_STATE_OFFLINE));
	EXPECT_EQ(0, outputs());
	/* It obeys nothing until the scanner has shown that it knows. */
	EXPECT_EQ(IDENTITY, ask(RUN, "\5\0\0\0"));
	EXPECT_EQ(0, outputs());
}

TEST_F(adapter, hold_last_state)
{
	present("", "hold-last-state = yes\n");
	ASSERT_EQ(INPUTS, ask(DECIDE, "\6\0\0\0"));
	EXPECT_EQ(5, outputs());
	ASSERT_TRUE(await_state(self->rack, RIO_STATE_OFFLINE));
	EXPECT_EQ(5, outputs());
	ASSERT_EQ(IDENTITY, ask(IDENTIFY, ""));
	ASSERT_EQ(INPUTS, ask(RESET, "\6\0\0\0"));
	EXPECT_EQ(0, outputs());
}

TEST_F(adapter, restart_lockout)
{
	present("", "restart-lockout = yes\n");
	ASSERT_TRUE(await_state(self->rack, RIO_STATE_LOCKOUT));
	ASSERT_EQ(IDENTITY, ask(IDENTIFY, ""));
	EXPECT_TRUE(has_body("\1\4\4\0"));
	EXPECT_EQ(IDENTITY, ask(RUN, "\5\0\0\0"));
	ASSERT_EQ(0, rio_set_inhibit(self->rack, 0));
	ASSERT_EQ(IDENTITY, ask(IDENTIFY, ""));
	EXPECT_EQ(INPUTS, ask(RUN, "\5\0\0\0"));
}

TEST_F(adapter, reply_delay)
{
	uint64_t start;

	present("reply-delay = 30ms\n", "");
	start = number_now_ns();
	ASSERT_EQ(INPUTS, ask(RUN, "\5\0\0\0"));
	EXPECT_LE(30 * NS_PER_MS, number_now_ns() - start);
	/* A reply that the scanner no longer waits for is not sent. */
	peer_send(self->peer, 4, IDENTIFY, 0, BODY(""));
	EXPECT_EQ(0, ask_at(self, 8, IDENTIFY, BODY("")));
}

TEST_F(adapter, an_application_serves_each_block_transfer_once)
{
	struct rio_message message;
	int claim;

	present("", "");
	claim = rio_claim(self->rack, "test", 0);
	EXPECT_EQ(BLOCK_REFUSED, ask(BLOCK_WRITE, "\2\1\7\0"));
	ASSERT_EQ(INPUTS, ask(RUN, "\0\0\x41\0"));
	EXPECT_TRUE(has_body("\0\0\x40\0"));
	EXPECT_EQ(0, word_of(self->rack, RIO_IMAGE_OUTPUTS, 1));
	EXPECT_EQ(BLOCK_BUSY, ask(BLOCK_WRITE, "\2\1\7\0"));
	EXPECT_EQ(BLOCK_BUSY, ask(BLOCK_WRITE, "\2\1\7\0"));
	ASSERT_EQ(0, rio_message_take(claim, &message));
	EXPECT_EQ(RIO_MESSAGE_BLOCK_WRITE, message.type);
	EXPECT_EQ(1, message.address.block.group);
	EXPECT_EQ(7, message.data[0]);
	ASSERT_EQ(0, rio_message_reply(claim, &message));
	EXPECT_EQ(BLOCK_DONE, ask(BLOCK_POLL, "\2"));
	EXPECT_EQ(BLOCK_DONE, ask(BLOCK_WRITE, "\2\1\7\0"));
	EXPECT_EQ(-EAGAIN, rio_message_take(claim, &message));

	ASSERT_EQ(INPUTS, ask(RUN, "\0\0\x80\0"));
	EXPECT_EQ(BLOCK_BUSY, ask(BLOCK_READ, "\2\0"));
	ASSERT_EQ(0, rio_message_take(claim, &message));
	message.error = EREMOTEIO;
	message.status = -6;
	ASSERT_EQ(0, rio_message_reply(claim, &message));
	EXPECT_EQ(BLOCK_REFUSED, ask(BLOCK_POLL, "\2"));
	EXPECT_TRUE(has_body("\2\xfa\xff"));

	/* A new handshake withdraws the old request, so its answer cannot be mistaken. */
	ASSERT_EQ(INPUTS, ask(RUN, "\0\0\x80\0"));
	EXPECT_EQ(BLOCK_BUSY, ask(BLOCK_READ, "\2\0"));
	ASSERT_EQ(0, rio_message_take(claim, &message));
	ASSERT_EQ(INPUTS, ask(RUN, "\0\0\x80\0"));
	EXPECT_EQ(-ENOENT, rio_message_reply(claim, &message));

	close(claim);
	EXPECT_EQ(0, ask(RUN, "\0\0\0\0"));
}

TEST_F(adapter, a_backend_restarts_elsewhere)
{
	struct rio_restart restart = { RIO_RESTART_F_SIZES | RIO_RESTART_F_ADDRESS, 8, 8, 9 };
	int claim;

	present("", PEER_RACK("other", "2/2", "1/4"));
	claim = rio_claim(self->rack, "test", 0);
	EXPECT_EQ(-EADDRINUSE, rio_restart(claim, &restart));
	restart.address = 8;
	ASSERT_EQ(0, rio_restart(claim, &restart));
	EXPECT_EQ(0, ask_at(self, 8, IDENTIFY, BODY("")));
	EXPECT_EQ(RIO_REASON_DUPLICATE, status_of(self->rack).reason);
	restart.address = 10;
	ASSERT_EQ(0, rio_restart(claim, &restart));
	EXPECT_EQ(0, ask(IDENTIFY, ""));
	ASSERT_EQ(IDENTITY, ask_at(self, 10, IDENTIFY, BODY("")));
	EXPECT_TRUE(has_body("\2\0\4\0"));
}

/* Plays both ends of an exchange with a half rack at 12/4, until the monitor shows it. */
static int overhear(int peer)
{
	int rack = -1;

	for (int i = 0; i < 500 && (rack < 0 || status_of(rack).state != RIO_STATE_ONLINE); i++) {
		peer_send(peer, 42, RUN, i, BODY("\1\0\2\0\3\0\4\0"));
		peer_send(peer, 42, INPUTS, i, BODY("\5\0\6\0\7\0\x08\0"));
		usleep(10000);
		if (rack < 0)
			rack = rio_open("cable-12-4", O_RDWR);
	}
	return rack;
}

TEST_F(adapter, a_monitor_learns_and_never_transmits)
{
	ASSERT_EQ(0, peer_apply(PEER_LINK("monitor") PEER_RACK("named", "1/0", "1/4")));
	self->rack = overhear(self->peer);
	ASSERT_LE(0, self->rack);
	EXPECT_EQ(4, word_of(self->rack, RIO_IMAGE_OUTPUTS, 3));
	EXPECT_EQ(8, word_of(self->rack, RIO_IMAGE_INPUTS, 3));
	EXPECT_EQ(-EROFS, set_word(self->rack, RIO_IMAGE_OUTPUTS, 0, 1));

	peer_send(self->peer, 42, BLOCK_WRITE, 900, BODY("\3\1\x11\0"));
	peer_send(self->peer, 42, BLOCK_BUSY, 900, BODY("\3"));
	peer_send(self->peer, 42, BLOCK_READ, 901, BODY("\3\0"));
	peer_send(self->peer, 42, BLOCK_DONE, 901, BODY("\3\2\x22\0\x33\0"));
	EXPECT_EQ(0, ask(IDENTIFY, ""));
	EXPECT_EQ(0x11, word_of(self->rack, RIO_IMAGE_BLOCK(5, 1, 1), 0));
	EXPECT_EQ(0x33, word_of(self->rack, RIO_IMAGE_BLOCK(5, 1, 0), 1));
	EXPECT_TRUE(await_state(self->rack, RIO_STATE_OFFLINE));
}

TEST_F(adapter, one_link_presents_some_racks_and_watches_the_rest)
{
	int learned;

	present("monitor = yes\n", "");
	learned = overhear(self->peer);
	EXPECT_EQ(5, word_of(learned, RIO_IMAGE_INPUTS, 0));
	EXPECT_EQ(0, ask_at(self, 42, IDENTIFY, BODY("")));
	EXPECT_EQ(IDENTITY, ask(IDENTIFY, ""));

	ASSERT_EQ(0, peer_rioctl("rack add taken link=cable address=12/6 size=1/4"));
	EXPECT_TRUE(await_state(learned, RIO_STATE_REMOVED));
}

TEST_HARNESS_MAIN
