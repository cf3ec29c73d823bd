// SPDX-License-Identifier: GPL-2.0
/* The module's scanner against a scripted quarter rack at 1/0, with a module at group 1 slot 0. */
#include <kselftest_harness.h>
#include <termios.h>

#include "peer.h"

#define M0 RIO_IMAGE_CONTROL
#define M1 RIO_IMAGE_STATUS
#define CONFIG PEER_LINK("scanner") "baud = 115200\n" PEER_RACK("rack", "1/0", "1/4")

FIXTURE(scanner)
{
	int peer, link, rack;
	struct packet_on_wire got;
};

#define answer(code, text) peer_send(self->peer, 4, code, self->got.number, BODY(text))
#define take(wanted)                                                     \
	do {                                                             \
		ASSERT_TRUE(peer_receive(self->peer, &self->got, 5000)); \
		ASSERT_EQ(wanted, self->got.code);                       \
	} while (0)
#define has_body(text) peer_has_body(&self->got, BODY(text))

/* Answers exchanges until one comes with this code and body, which is left to the caller. */
static bool await_request(FIXTURE_DATA(scanner) * self, int code, struct bytes body)
{
	for (int scans = 0; scans < 50 && peer_receive(self->peer, &self->got, 5000); scans++) {
		if (self->got.code == code && peer_has_body(&self->got, body))
			return true;
		if (self->got.code == IDENTIFY)
			answer(IDENTITY, "\x01\x00\x04\x00");
		else
			answer(INPUTS, "\x34\x12\x00\xab");
	}
	return false;
}

#define exchange(code, text)                                        \
	do {                                                        \
		ASSERT_TRUE(await_request(self, code, BODY(text))); \
		answer(INPUTS, "\x34\x12\x00\xab");                 \
	} while (0)

FIXTURE_SETUP(scanner)
{
	self->peer = peer_open();
	ASSERT_EQ(0, peer_apply(CONFIG));
	self->link = rio_open("cable", O_RDWR);
	self->rack = rio_open("rack", O_RDWR);
	take(IDENTIFY);
	ASSERT_EQ(4, self->got.address);
	answer(IDENTITY, "\x01\x00\x04\x00");
	exchange(RESET, "\0\0\0\0");
	ASSERT_TRUE(await_state(self->rack, RIO_STATE_ONLINE));
}

FIXTURE_TEARDOWN(scanner)
{
	peer_close(self->peer);
}

TEST_F(scanner, images_of_node_and_link)
{
	EXPECT_EQ(0x1234, word_of(self->rack, RIO_IMAGE_INPUTS, 0));
	EXPECT_EQ(0xab00, word_of(self->link, RIO_IMAGE_INPUTS, 9));
	ASSERT_EQ(0, rio_set_mode(self->link, RIO_MODE_RUN));
	ASSERT_EQ(0, set_word(self->rack, RIO_IMAGE_OUTPUTS, 0, 0x7d7e));
	ASSERT_EQ(0, set_word(self->link, RIO_IMAGE_OUTPUTS, 9, 0x5581));
	exchange(RUN, "\x7e\x7d\x00\x55");
	EXPECT_EQ(0x7d7e, word_of(self->link, RIO_IMAGE_OUTPUTS, 8));
	EXPECT_EQ(-EACCES, set_word(self->link, M1, 0, 1));
	EXPECT_EQ(-EACCES, set_word(self->link, RIO_IMAGE_CONFIG, 1, 1));
}

TEST_F(scanner, a_pulse_outlives_a_lost_reply)
{
	ASSERT_EQ(0, rio_set_mode(self->link, RIO_MODE_RUN));
	exchange(RUN, "\0\0\0\0");
	ASSERT_EQ(0, set_word(self->rack, RIO_IMAGE_OUTPUTS, 0, 1));
	ASSERT_EQ(0, set_word(self->rack, RIO_IMAGE_OUTPUTS, 0, 0));
	ASSERT_TRUE(await_request(self, RUN, BODY("\1\0\0\0")));
	take(RUN);
	EXPECT_TRUE(has_body("\1\0\0\0"));
	answer(INPUTS, "\0\0\0\0");
	take(RUN);
	EXPECT_TRUE(has_body("\0\0\0\0"));
}

TEST_F(scanner, stale_replies_count_for_nothing)
{
	for (int attempt = 0; attempt < 3; attempt++) {
		take(RESET);
		EXPECT_EQ(RIO_STATE_ONLINE, status_of(self->rack).state);
		peer_send(self->peer, 4, INPUTS, self->got.number - 1, BODY("\xff\xff\xff\xff"));
	}
	take(IDENTIFY);
	EXPECT_EQ(RIO_REASON_TIMEOUT, status_of(self->rack).reason);
	EXPECT_EQ(0x1234, word_of(self->rack, RIO_IMAGE_INPUTS, 0));
	EXPECT_EQ(3, word_of(self->link, M1, 0));
	EXPECT_EQ(1, word_of(self->link, M1, 13));
	EXPECT_LE(2, word_of(self->link, M1, 20));
}

TEST_F(scanner, an_echo_is_tolerated_and_a_rival_is_not)
{
	struct rio_remoteio_indicators indicators;

	take(RESET);
	answer(RESET, "\0\0\0\0");
	answer(INPUTS, "\x01\0\0\0");
	take(RESET);
	EXPECT_EQ(1, word_of(self->rack, RIO_IMAGE_INPUTS, 0));

	peer_send(self->peer, 9, IDENTIFY, self->got.number + 1000, BODY(""));
	ASSERT_TRUE(await_state(self->link, RIO_STATE_FAULTED));
	EXPECT_EQ(0x64, status_of(self->link).code);
	EXPECT_EQ(RIO_REASON_DUPLICATE, status_of(self->rack).reason);
	ASSERT_EQ(0, ioctl(self->link, RIO_REMOTEIO_GET_INDICATORS, &indicators));
	EXPECT_EQ(RIO_INDICATOR_FLASHING_RED, indicators.fault);
	EXPECT_FALSE(peer_receive(self->peer, &self->got, 2000));
	ASSERT_EQ(0, rio_set_mode(self->link, RIO_MODE_RUN));
	take(IDENTIFY);
}

TEST_F(scanner, a_claim_covers_every_way_in_and_ends_in_a_reset)
{
	int claim = rio_claim(self->rack, "test", 0);

	ASSERT_EQ(0, rio_set_mode(self->link, RIO_MODE_RUN));
	ASSERT_EQ(0, set_word(claim, RIO_IMAGE_OUTPUTS, 0, 5));
	exchange(RUN, "\5\0\0\0");
	EXPECT_EQ(-EBUSY, set_word(self->link, RIO_IMAGE_OUTPUTS, 8, 1));
	EXPECT_EQ(0, set_word(self->link, RIO_IMAGE_OUTPUTS, 10, 1));
	EXPECT_EQ(-EBUSY, set_word(self->link, M0, 9, 0xf));
	EXPECT_EQ(-EBUSY, set_word(self->link, M0, 25, 0));
	EXPECT_EQ(0, set_word(self->link, M0, 102, 110));
	EXPECT_EQ(-EBUSY, set_word(self->link, M0, 100, RIO_M0_EN));
	close(claim);
	exchange(RESET, "\0\0\0\0");
}

TEST_F(scanner, control_words)
{
	ASSERT_EQ(0, rio_set_mode(self->link, RIO_MODE_RUN));
	EXPECT_EQ(0xf, word_of(self->link, M0, 8));
	EXPECT_EQ(0xe, word_of(self->link, M0, 9));
	EXPECT_EQ(1, word_of(self->link, M0, 25));
	/* Only the bit of the starting group counts. */
	ASSERT_EQ(0, set_word(self->link, M0, 17, 0xe));
	exchange(RUN, "\0\0\0\0");
	ASSERT_EQ(0, set_word(self->link, M0, 17, 1));
	exchange(RESET, "\0\0\0\0");
	ASSERT_EQ(0, set_word(self->link, M0, 17, 0));
	ASSERT_EQ(0, set_word(self->link, M0, 25, 0));
	ASSERT_EQ(0, rio_set_mode(self->link, RIO_MODE_PROGRAM));
	exchange(DECIDE, "\0\0\0\0");

	ASSERT_EQ(0, set_word(self->link, M0, 9, 0xf));
	EXPECT_EQ(RIO_STATE_INHIBITED, status_of(self->rack).state);
	EXPECT_EQ(0, word_of(self->link, M1, 10));
	EXPECT_FALSE(peer_receive(self->peer, &self->got, 1000));
	ASSERT_EQ(0, rio_set_mode(self->link, RIO_MODE_TEST));
	EXPECT_EQ(0xe, word_of(self->link, M0, 9));
	exchange(RESET, "\0\0\0\0");

	/* What an operator inhibited stays so. */
	ASSERT_EQ(0, rio_set_inhibit(self->rack, 1));
	ASSERT_EQ(0, rio_set_mode(self->link, RIO_MODE_RUN));
	EXPECT_EQ(0xf, word_of(self->link, M0, 9));
}

TEST_F(scanner, a_block_write_is_sent_again_without_a_new_handshake)
{
	struct rio_message message;

	rio_message_block(&message, 1, 0, (uint16_t[]){ 1, 2 }, 2);
	ASSERT_EQ(0, rio_message_submit(self->rack, &message));
	ASSERT_TRUE(await_request(self, RESET, BODY("\0\0\x42\0")));
	answer(INPUTS, "\0\0\x40\0");
	take(BLOCK_WRITE);
	for (int round = 0; round < 2; round++) {
		take(RESET);
		EXPECT_TRUE(has_body("\0\0\0\0"));
		answer(INPUTS, "\0\0\0\0");
		take(round ? BLOCK_POLL : BLOCK_WRITE);
		if (round)
			break;
		EXPECT_TRUE(has_body("\2\2\1\0\2\0"));
		answer(BLOCK_BUSY, "\2");
	}
	EXPECT_EQ(-EAGAIN, rio_message_collect(self->rack, &message));
	answer(BLOCK_DONE, "\2\2");
	take(RESET);
	ASSERT_EQ(0, rio_message_collect(self->rack, &message));
	EXPECT_EQ(0, message.error);
}

TEST_F(scanner, a_block_read_through_the_last_buffer)
{
	ASSERT_EQ(0, set_word(self->link, M0, 3202, 110));
	ASSERT_EQ(0, set_word(self->link, M0, 3200, 0x8080));
	EXPECT_EQ(0x4400, word_of(self->link, M1, 3200));
	EXPECT_EQ(-EBUSY, set_word(self->link, M0, 3202, 100));
	ASSERT_TRUE(await_request(self, RESET, BODY("\0\0\x80\0")));
	answer(INPUTS, "\0\0\x80\0");
	take(BLOCK_READ);
	EXPECT_TRUE(has_body("\2\0"));
	answer(BLOCK_DONE, "\2\2\xef\xbe\xfe\xca");
	take(RESET);
	EXPECT_EQ(0x6400, word_of(self->link, M1, 3200));
	EXPECT_EQ(2, word_of(self->link, M1, 3201));
	EXPECT_EQ(110, word_of(self->link, M1, 3202));
	EXPECT_EQ(0xcafe, word_of(self->link, M1, 3211));
	ASSERT_EQ(0, set_word(self->link, M0, 3200, 0));
	EXPECT_EQ(0, word_of(self->link, M1, 3200));
	EXPECT_EQ(-ERANGE, set_word(self->link, M0, 3300, 0x8080));
}

TEST_F(scanner, program_mode_and_removal_end_a_buffers_transfer)
{
	ASSERT_EQ(0, rio_set_mode(self->link, RIO_MODE_RUN));
	ASSERT_EQ(0, set_word(self->link, M0, 102, 100));
	ASSERT_EQ(0, set_word(self->link, M0, 100, 0x8080));
	ASSERT_EQ(0, rio_set_mode(self->link, RIO_MODE_PROGRAM));
	EXPECT_EQ(0x5400, word_of(self->link, M1, 100));
	EXPECT_EQ(-9, (int16_t)word_of(self->link, M1, 103));

	ASSERT_EQ(0, set_word(self->link, M0, 202, 100));
	ASSERT_EQ(0, set_word(self->link, M0, 200, 0x8080));
	ASSERT_EQ(0, peer_rioctl("rack del rack"));
	EXPECT_EQ(0x5400, word_of(self->link, M1, 200));
	EXPECT_EQ(0, set_word(self->link, M0, 200, 0));
	EXPECT_EQ(0, word_of(self->link, RIO_IMAGE_INPUTS, 8));
	EXPECT_EQ(0, word_of(self->link, RIO_IMAGE_CONFIG, 1));
}

TEST_F(scanner, buffers_run_out_and_a_hangup_fails_them_all)
{
	struct rio_message message;

	rio_message_block(&message, 1, 0, NULL, 1);
	for (int i = 0; i < 32; i++)
		ASSERT_EQ(0, rio_message_submit(self->rack, &message));
	EXPECT_EQ(-ENOBUFS, rio_message_submit(self->rack, &message));
	close(self->peer);
	self->peer = -1;
	ASSERT_TRUE(await_state(self->link, RIO_STATE_DETACHED));
	for (int i = 0; i < 32; i++) {
		ASSERT_EQ(0, rio_message_collect(self->rack, &message));
		EXPECT_EQ(ENOLINK, message.error);
		EXPECT_EQ(-10, message.status);
	}

	self->peer = peer_open();
	ASSERT_EQ(0, peer_apply(CONFIG));
	exchange(RESET, "\0\0\0\0");
	EXPECT_TRUE(await_state(self->rack, RIO_STATE_ONLINE));
}

TEST_F(scanner, a_setup_is_written_first_at_each_connection)
{
	struct rio_image_stamp stamp;
	uint16_t value;

	ASSERT_EQ(0, peer_apply(CONFIG "btr.1/0 = 1 every 1min\nsetup.1/0 = 0x0102\n"));
	self->rack = rio_open("rack", O_RDONLY);
	ASSERT_EQ(2, rio_image_read(self->rack, RIO_IMAGE_BLOCK(1, 0, 0), 0, &value, 2, &stamp));
	EXPECT_EQ(0, stamp.timestamp_ns);
	for (int connection = 0; connection < 2; connection++) {
		ASSERT_TRUE(await_request(self, RESET, BODY("\0\0\x41\0")));
		answer(INPUTS, "\0\0\x40\0");
		take(BLOCK_WRITE);
		EXPECT_TRUE(has_body("\2\1\2\1"));
		answer(BLOCK_DONE, "\2\1");
		ASSERT_TRUE(await_request(self, RESET, BODY("\0\0\x81\0")));
		answer(INPUTS, "\0\0\x80\0");
		take(BLOCK_READ);
		answer(BLOCK_DONE, "\2\1\7\0");
		take(RESET);
		EXPECT_EQ(7, word_of(self->rack, RIO_IMAGE_BLOCK(1, 0, 0), 0));
		answer(IDENTITY, "\x01\x00\x04\x00");
	}
}

/* A half rack at 77/4 that understands only 230400 baud. */
static void answer_at_one_speed(int peer)
{
	struct packet_on_wire got;
	struct termios termios;

	while (peer_receive(peer, &got, 10000))
		if (got.address == 254 && !tcgetattr(peer, &termios) &&
		    cfgetospeed(&termios) == B230400)
			peer_send(peer, 254, IDENTITY, got.number, BODY("\2\0\1\0"));
}

TEST_F_TIMEOUT(scanner, discovery_finds_another_speed_and_returns, 60)
{
	struct rio_remoteio_discovery discovery = { .baud = 230400 };
	struct termios termios;
	char text[1024] = "";
	FILE *output;
	pid_t rack;

	EXPECT_EQ(EBUSY, ioctl(self->link, RIO_REMOTEIO_DISCOVER, &discovery) ? errno : 0);
	rack = fork();
	if (!rack) {
		answer_at_one_speed(self->peer);
		_exit(0);
	}
	output = popen("rioctl link discover cable", "r");
	EXPECT_LT(0, fread(text, 1, sizeof(text) - 1, output));
	EXPECT_EQ(0, pclose(output));
	kill(rack, SIGKILL);
	EXPECT_NE(NULL, strstr(text, "baud = 230400\n"));
	EXPECT_NE(NULL, strstr(text, "address = 77/4\nsize = 1/2\nblocks = 4/0\n"));
	ASSERT_EQ(0, tcgetattr(self->peer, &termios));
	EXPECT_EQ(B115200, cfgetospeed(&termios));
}

TEST_HARNESS_MAIN
