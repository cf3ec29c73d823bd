// SPDX-License-Identifier: GPL-2.0
/* The steps that take a master from silence to running I/O. */
#include "master.h"

#define OPEN_TRIES 2
#define ALLOCATE_MS 1000
#define UNCONNECTED_MS 200
#define TOKEN_RETRY_MS 20
#define ABSENT_RETRY_MS 500
#define REFUSED_RETRY_MS 2000

enum step {
	OPEN,
	RELEASE, /* what an earlier life of ours left allocated */
	/*
	 * A device with a UCMM need not listen on the unconnected port, but many do. It is tried
	 * first because Wireshark takes the answer on a UCMM connection for a malformed Open.
	 */
	ALLOCATE_UNCONNECTED,
	ALLOCATE,
	VENDOR,
	DEVICE_TYPE,
	PRODUCT_CODE,
	REVISION,
	SERIAL,
	NAME,
	CHECK_KEY,
	DEFER,
	POLL_INPUTS,
	POLL_OUTPUTS,
	STROBE_INPUTS,
	COS_INPUTS,
	CHECK_SIZES,
	COS_INHIBIT,
	POLL_EPR,
	STROBE_EPR,
	COS_EPR,
	START,
	DONE,
	MESSAGES_ONLY, /* the I/O was refused: allocate the explicit connection alone */
	GIVE_BACK, /* the I/O connections, which will not be used */
};

static const struct {
	const char *what;
	u8 service;
	u8 instance; /* of the Connection object, or 0 for Identity */
	u8 attribute;
	u8 size; /* of the value */
	u8 source;
} steps[] = {
	[OPEN] = { "a connection" },
	[ALLOCATE] = { "the choice of connections" },
	[VENDOR] = { "reading its vendor", DNET_GET, 0, 1, 2 },
	[DEVICE_TYPE] = { "reading its device type", DNET_GET, 0, 2, 2 },
	[PRODUCT_CODE] = { "reading its product code", DNET_GET, 0, 3, 2 },
	[REVISION] = { "reading its revision", DNET_GET, 0, 4, 2 },
	[SERIAL] = { "reading its serial number", DNET_GET, 0, 6, 4 },
	[NAME] = { "reading its name", DNET_GET, 0, 7, 1 },
	[DEFER] = { "its watchdog action", DNET_SET, DNET_INSTANCE_EXPLICIT, 12, 1 },
	[POLL_INPUTS] = { "reading its input size", DNET_GET, DNET_INSTANCE_POLL, 7, 2,
			  DNET_SOURCE_POLL },
	[POLL_OUTPUTS] = { "reading its output size", DNET_GET, DNET_INSTANCE_POLL, 8, 2 },
	[STROBE_INPUTS] = { "reading its input size", DNET_GET, DNET_INSTANCE_STROBE, 7, 2,
			    DNET_SOURCE_STROBE },
	[COS_INPUTS] = { "reading its input size", DNET_GET, DNET_INSTANCE_COS, 7, 2,
			 DNET_SOURCE_COS },
	[COS_INHIBIT] = { "the inhibit time", DNET_SET, DNET_INSTANCE_COS, 17, 2 },
	[POLL_EPR] = { "the packet rate", DNET_SET, DNET_INSTANCE_POLL, 9, 2, DNET_SOURCE_POLL },
	[STROBE_EPR] = { "the packet rate", DNET_SET, DNET_INSTANCE_STROBE, 9, 2,
			 DNET_SOURCE_STROBE },
	[COS_EPR] = { "the heartbeat", DNET_SET, DNET_INSTANCE_COS, 9, 2, DNET_SOURCE_COS },
	[MESSAGES_ONLY] = { "an explicit connection" },
	[GIVE_BACK] = {},
};

static bool is_predefined(const struct dnet_master *master)
{
	return master->client.state == DNET_CLIENT_PREDEFINED;
}

static bool is_needed(const struct dnet_master *master, enum step step)
{
	const struct dnet_master_config *config = &master->config;

	/* With the I/O running, only the explicit connection is being replaced. */
	if (master->running && step > ALLOCATE && step < DONE)
		return step == DEFER;

	switch (step) {
	case RELEASE:
		return master->releasing;
	case ALLOCATE_UNCONNECTED:
		return !is_predefined(master) && config->choice && !master->running;
	case ALLOCATE:
		return !master->connected || (config->choice && !master->running);
	case VENDOR ... CHECK_KEY:
		return !config->manual;
	case DEFER:
		return config->choice;
	case POLL_INPUTS:
		return config->choice & RIO_DNET_POLL;
	case POLL_OUTPUTS:
		return (config->choice & RIO_DNET_POLL) ||
		       ((config->choice & DNET_CHOICE_PRODUCER) && config->outputs);
	case POLL_EPR:
		return (config->choice & RIO_DNET_POLL) || master->consumed;
	case STROBE_INPUTS:
	case STROBE_EPR:
		return config->choice & RIO_DNET_STROBE;
	case COS_INHIBIT:
		return (config->choice & RIO_DNET_COS) && config->inhibit;
	case COS_INPUTS:
	case COS_EPR:
		return config->choice & DNET_CHOICE_PRODUCER;
	default:
		return true;
	}
}

/* Whether set-up can do without it. */
static bool is_optional(const struct dnet_master *master, enum step step)
{
	if (step >= VENDOR && step <= SERIAL)
		return !(master->config.key_fields & BIT(step - VENDOR));
	if (step == POLL_OUTPUTS || step == POLL_EPR)
		return !(master->config.choice & RIO_DNET_POLL);
	return step == NAME || step == DEFER;
}

void dnet_setup_begin(struct dnet_master *master, ktime_t when)
{
	master->step = OPEN;
	master->step_at = when;
	master->tries = 0;
	master->clashes = 0;
	master->releasing = 0;
	master->released = false;
}

bool dnet_setup_is_done(const struct dnet_master *master)
{
	return master->step == DONE;
}

/* Until the next try the explicit connection, if there is one, is free for mending the device. */
static void try_later(struct dnet_master *master, ktime_t now)
{
	if (!master->connected)
		dnet_master_disconnect(master, master->running);
	dnet_setup_begin(master, ktime_add_ms(now, REFUSED_RETRY_MS));
	if (master->connected)
		master->step = ALLOCATE_UNCONNECTED;
}

static void give_up(struct dnet_master *master, ktime_t now)
{
	if (master->allocated && !master->running)
		master->step = GIVE_BACK;
	else
		try_later(master, now);
}

static void refuse(struct dnet_master *master, u16 status)
{
	master->refusal = status;
	if (master->running)
		return;
	if (status == DNET_OWNED)
		dnet_master_report(master, RIO_DNET_CODE_REFUSED, "another master owns it");
	else
		dnet_master_report(master, RIO_DNET_CODE_REFUSED,
				   "it refuses %s: error 0x%02x, additional code 0x%02x",
				   steps[master->step].what, DNET_GENERAL(status),
				   DNET_ADDITIONAL(status) ?: 0xff);
}

static bool take_token(struct dnet_master *master)
{
	if (!master->token)
		master->token = dnet_wire_take(master->client.wire, master->config.mac,
					       DNET_TOKEN_MASTER);
	return master->token;
}

static void ask_set(struct dnet_master *master, u8 service, u8 choice, ktime_t now)
{
	u8 data[] = { choice, master->client.wire->mac };
	struct dnet_request request = {
		.address = { .class_id = DNET_CLASS_DEVICENET, .instance = 1, .service = service },
		.data = data,
		.size = service == DNET_ALLOCATE ? 2 : 1,
	};

	if (service == DNET_ALLOCATE && master->step == ALLOCATE_UNCONNECTED)
		dnet_client_request_unconnected(&master->client, &request, UNCONNECTED_MS, now);
	else
		dnet_client_request(&master->client, &request, ALLOCATE_MS, now);
}

void dnet_setup_release(struct dnet_master *master, u8 choice, ktime_t now)
{
	ask_set(master, DNET_RELEASE, choice, now);
}

static void ask_allocate(struct dnet_master *master, ktime_t now)
{
	u8 choice = master->running || master->step == MESSAGES_ONLY ? 0 : master->config.choice;

	if (!take_token(master)) {
		refuse(master, DNET_OWNED);
		try_later(master, now);
		return;
	}
	if (is_predefined(master) && !master->connected)
		choice |= DNET_CHOICE_EXPLICIT;
	ask_set(master, DNET_ALLOCATE, choice, now);
}

static u16 value_to_set(const struct dnet_master *master)
{
	const struct dnet_master_config *config = &master->config;

	if (master->step == DEFER)
		return DNET_ACTION_DEFER;
	if (master->step == COS_INHIBIT)
		return config->inhibit;
	if (master->step == COS_EPR ||
	    (master->step == POLL_EPR && !(config->choice & RIO_DNET_POLL)))
		return config->heartbeat;
	return config->epr;
}

static void ask_attribute(struct dnet_master *master, ktime_t now)
{
	u8 data[2], instance = steps[master->step].instance;
	struct dnet_request request = {
		.address = {
			.class_id = instance ? DNET_CLASS_CONNECTION : DNET_CLASS_IDENTITY,
			.instance = instance ?: 1,
			.attribute = steps[master->step].attribute,
			.service = steps[master->step].service,
			.flags = RIO_CIP_F_ATTRIBUTE,
		},
		.data = data,
	};

	if (request.address.service == DNET_SET) {
		put_unaligned_le16(value_to_set(master), data);
		request.size = steps[master->step].size;
	}
	if (master->step == DEFER)
		request.address.instance = master->client.instance;
	/* Only the optional DEFER can fail: the device's format may not hold its instance. */
	if (dnet_client_request(&master->client, &request, DNET_REPLY_MS, now))
		master->step++;
}

static void ask_open(struct dnet_master *master, ktime_t now)
{
	if (master->hurry || master->tries >= OPEN_TRIES || (master->running && master->group2)) {
		master->hurry = false;
		dnet_client_use_predefined(&master->client);
		master->step++;
	} else if (dnet_client_open(&master->client, now)) {
		master->step_at = ktime_add_ms(now, TOKEN_RETRY_MS);
	}
}

/* A release fails whole if one of its connections is gone, so go one by one, explicit last. */
static void ask_release(struct dnet_master *master, ktime_t now)
{
	u8 choice = BIT(fls(master->releasing) - 1);

	master->releasing &= ~choice;
	dnet_setup_release(master, choice, now);
}

static void take_step(struct dnet_master *master, ktime_t now)
{
	switch (master->step) {
	case OPEN:
		ask_open(master, now);
		break;
	case RELEASE:
		ask_release(master, now);
		break;
	case ALLOCATE_UNCONNECTED:
	case ALLOCATE:
	case MESSAGES_ONLY:
		ask_allocate(master, now);
		break;
	case GIVE_BACK:
		master->allocated = false;
		dnet_setup_release(master, master->config.choice & DNET_CHOICE_IO, now);
		break;
	case CHECK_KEY:
	case CHECK_SIZES:
		if (master->step == CHECK_KEY ? dnet_master_check_key(master) :
						dnet_master_check_sizes(master))
			master->step++;
		else
			give_up(master, now);
		break;
	case START:
		master->step = DONE;
		master->count.connects++;
		if (master->deferred)
			master->keepalive_at = 0;
		dnet_master_io_start(master, now);
		break;
	default:
		ask_attribute(master, now);
	}
}

void dnet_setup_ask(struct dnet_master *master, ktime_t now)
{
	while (!master->client.busy && master->step != DONE && now >= master->step_at) {
		master->asker = DNET_ASKER_SETUP;
		if (is_needed(master, master->step))
			take_step(master, now);
		else
			master->step++;
	}
}

static void opened(struct dnet_master *master, const struct dnet_outcome *outcome, ktime_t now)
{
	u16 status = outcome->reply.status;

	if (outcome->err) {
		master->tries++;
	} else if (!status) {
		master->connected = true;
		master->group2 = false;
		master->step++;
	} else if (status != DNET_ID_IN_USE || ++master->clashes == DNET_GROUP3_IDS) {
		refuse(master, status);
		try_later(master, now);
	}
}

static void connect_predefined(struct dnet_master *master)
{
	master->connected = true;
	master->group2 = true;
	dnet_proxy_enable(master, true);
}

static void allocated(struct dnet_master *master, const struct dnet_reply *reply, ktime_t now)
{
	bool unconnected = is_predefined(master) && !master->connected;
	u16 status = reply->status;

	if (!status && unconnected && reply->size && (reply->data[0] & 0xf) > RIO_DNET_FORMAT_PATH)
		status = DNET_BAD_PARAMETER;

	if (!status) {
		if (unconnected) {
			master->client.format = reply->size ? reply->data[0] & 0xf : 0;
			connect_predefined(master);
		}
		if (master->step == MESSAGES_ONLY) {
			try_later(master, now);
			return;
		}
		if (!master->running) {
			master->allocated = master->config.choice;
			master->consumed = 0;
		}
		master->step = ALLOCATE + 1;
	} else if (DNET_GENERAL(status) == DNET_ALREADY && !master->released) {
		master->released = true;
		master->releasing = (master->running ? 0 : DNET_CHOICE_IO) |
				    (unconnected ? DNET_CHOICE_EXPLICIT : 0);
		master->step = RELEASE;
	} else if (master->step == MESSAGES_ONLY) {
		try_later(master, now);
	} else {
		refuse(master, status);
		if (unconnected && status != DNET_OWNED && master->config.choice &&
		    !master->running)
			master->step = MESSAGES_ONLY;
		else
			try_later(master, now);
	}
}

static void keep_value(struct dnet_master *master, const struct dnet_reply *reply)
{
	struct dnet_source *source = &master->sources[steps[master->step].source];
	unsigned int size = min_t(unsigned int, reply->size, steps[master->step].size);
	u8 bytes[4] = {};
	u32 value;

	memcpy(bytes, reply->data, size);
	value = get_unaligned_le32(bytes);

	switch (master->step) {
	case REVISION:
		value = RIO_DNET_REVISION(bytes[0], bytes[1]);
		fallthrough;
	case VENDOR ... PRODUCT_CODE:
	case SERIAL:
		master->identity[master->step - VENDOR] = value;
		break;
	case NAME:
		memset(master->name, 0, sizeof(master->name));
		if (value)
			memcpy(master->name, reply->data + 1,
			       min_t(u32, min(value, reply->size - 1), RIO_DNET_NAME_MAX));
		master->identified = true;
		break;
	case DEFER:
		master->deferred = !reply->status;
		break;
	case POLL_OUTPUTS:
		master->consumed = value;
		break;
	case POLL_INPUTS:
	case STROBE_INPUTS:
	case COS_INPUTS:
		source->size = value;
		break;
	case POLL_EPR ... COS_EPR:
		/* The device returns the rate that it will use, though not every device does. */
		source->epr = size == 2 && value ? value : value_to_set(master);
		break;
	}
}

static void silence(struct dnet_master *master, ktime_t now)
{
	bool reached = master->connected;

	dnet_master_disconnect(master, master->running);
	dnet_setup_begin(master, ktime_add_ms(now, ABSENT_RETRY_MS));
	if (!master->running)
		dnet_master_report(master, RIO_DNET_CODE_ABSENT, "%s",
				   reached ? "it fell silent during set-up" : "it does not answer");
}

void dnet_setup_answered(struct dnet_master *master, const struct dnet_outcome *outcome,
			 ktime_t now)
{
	const struct dnet_reply *reply = &outcome->reply;

	if (master->step == OPEN) {
		opened(master, outcome, now);
	} else if (master->step == ALLOCATE_UNCONNECTED && (outcome->err || reply->status)) {
		master->step++;
	} else if (outcome->err) {
		silence(master, now);
	} else if (master->client.service == DNET_ALLOCATE) {
		allocated(master, reply, now);
	} else if (master->step == GIVE_BACK) {
		try_later(master, now);
	} else if (master->step == RELEASE) {
		return;
	} else if (reply->status && !is_optional(master, master->step)) {
		refuse(master, reply->status);
		give_up(master, now);
	} else {
		keep_value(master, reply);
		master->step++;
	}
}
