// SPDX-License-Identifier: GPL-2.0
/* From RIO_A_CONFIG to what the state machines are set up with. */
#include "compat/net.h"
#include "link.h"

#define SWITCH NLA_POLICY_MAX(NLA_U32, 1)
#define WORD NLA_POLICY_FULL_RANGE(NLA_U32, &word_range)
#define PERIOD NLA_POLICY_FULL_RANGE(NLA_U32, &period_range)

#define SCANNER_ATTRS GENMASK(RIO_DNET_NODE_A_OUTPUT_MAP, RIO_DNET_NODE_A_ADDRESS)
#define ADAPTER_ATTRS                                                      \
	(GENMASK(RIO_DNET_NODE_A_QUICK_CONNECT, RIO_DNET_NODE_A_ADDRESS) | \
	 GENMASK(RIO_DNET_NODE_A_ASSEMBLIES, RIO_DNET_NODE_A_UCMM))
#define MONITOR_ATTRS \
	(GENMASK(RIO_DNET_NODE_A_OUTPUTS, RIO_DNET_NODE_A_ADDRESS) | BIT(RIO_DNET_NODE_A_EPR_MS))

static rio_compat_range word_range = { .max = U16_MAX };
static rio_compat_range period_range = { .min = 1, .max = U16_MAX };
static rio_compat_range delay_range = { .max = 10 * USEC_PER_SEC };
static rio_compat_range timeout_range = { .min = USEC_PER_MSEC, .max = 10 * USEC_PER_SEC };

const struct nla_policy dnet_link_policy[RIO_DNET_LINK_A_MAX + 1] = {
	[RIO_DNET_LINK_A_DEVICE] = { .type = NLA_NUL_STRING, .len = IFNAMSIZ - 1 },
	[RIO_DNET_LINK_A_ADDRESS] = NLA_POLICY_MAX(NLA_U32, DNET_MAC_MASK),
	[RIO_DNET_LINK_A_INTERSCAN_US] = NLA_POLICY_FULL_RANGE(NLA_U32, &delay_range),
	[RIO_DNET_LINK_A_TIMEOUT_US] = NLA_POLICY_FULL_RANGE(NLA_U32, &timeout_range),
	[RIO_DNET_LINK_A_BACKGROUND] = PERIOD,
	[RIO_DNET_LINK_A_VENDOR] = WORD,
	[RIO_DNET_LINK_A_SERIAL] = { .type = NLA_U32 },
	[RIO_DNET_LINK_A_BAUD] = { .type = NLA_U32 },
};

const struct nla_policy dnet_node_policy[RIO_DNET_NODE_A_MAX + 1] = {
	[RIO_DNET_NODE_A_ADDRESS] = NLA_POLICY_MAX(NLA_U32, DNET_MAC_MASK),
	[RIO_DNET_NODE_A_CONNECTION] = NLA_POLICY_MASK(NLA_U32, DNET_CHOICE_IO | RIO_DNET_NO_ACK),
	[RIO_DNET_NODE_A_INPUTS] = NLA_POLICY_MAX(NLA_U32, DNET_INPUTS_MAX),
	[RIO_DNET_NODE_A_OUTPUTS] = NLA_POLICY_MAX(NLA_U32, DNET_OUTPUTS_MAX),
	[RIO_DNET_NODE_A_VENDOR] = WORD,
	[RIO_DNET_NODE_A_DEVICE_TYPE] = WORD,
	[RIO_DNET_NODE_A_PRODUCT_CODE] = WORD,
	[RIO_DNET_NODE_A_REVISION] = WORD,
	[RIO_DNET_NODE_A_SERIAL] = { .type = NLA_U32 },
	[RIO_DNET_NODE_A_PRODUCT_NAME] = { .type = NLA_NUL_STRING, .len = RIO_DNET_NAME_MAX },
	[RIO_DNET_NODE_A_QUICK_CONNECT] = SWITCH,
	[RIO_DNET_NODE_A_COMPATIBLE] = SWITCH,
	[RIO_DNET_NODE_A_EPR_MS] = PERIOD,
	[RIO_DNET_NODE_A_HEARTBEAT_MS] = PERIOD,
	[RIO_DNET_NODE_A_INHIBIT_MS] = WORD,
	[RIO_DNET_NODE_A_BACKGROUND] = SWITCH,
	[RIO_DNET_NODE_A_INPUT_MAP] = { .type = NLA_U32 },
	[RIO_DNET_NODE_A_OUTPUT_MAP] = { .type = NLA_U32 },
	[RIO_DNET_NODE_A_UCMM] = SWITCH,
	[RIO_DNET_NODE_A_FORMAT] = NLA_POLICY_MAX(NLA_U32, RIO_DNET_FORMAT_PATH),
	[RIO_DNET_NODE_A_TICK_MS] = NLA_POLICY_RANGE(NLA_U32, 1, MSEC_PER_SEC),
	[RIO_DNET_NODE_A_COS_INPUTS] = NLA_POLICY_MAX(NLA_U32, RIO_DNET_IO_MAX),
	[RIO_DNET_NODE_A_COS_MASK] = { .type = NLA_BINARY, .len = RIO_DNET_IO_MAX },
	[RIO_DNET_NODE_A_COS_MASK_PARAM] = PERIOD,
	[RIO_DNET_NODE_A_FAULT_BIT] = NLA_POLICY_MAX(NLA_U32, RIO_DNET_IO_MAX * 8 - 1),
	[RIO_DNET_NODE_A_ASSEMBLIES] = { .type = NLA_BINARY,
					 .len = RIO_DNET_ASSEMBLIES *
						sizeof(struct rio_dnet_assembly) },
};

int dnet_settings_check_role(enum rio_role role, const struct rio_setup *setup)
{
	static const unsigned long allowed[] = {
		[RIO_ROLE_SCANNER] = SCANNER_ATTRS & ~BIT(RIO_DNET_NODE_A_PRODUCT_NAME),
		[RIO_ROLE_ADAPTER] = ADAPTER_ATTRS,
		[RIO_ROLE_MONITOR] = MONITOR_ATTRS,
	};
	int attr;

	for (attr = 1; attr <= RIO_DNET_NODE_A_MAX; attr++) {
		if (setup->attrs[attr] && !(allowed[role] & BIT(attr))) {
			NL_SET_ERR_MSG(setup->extack, "a setting is not for a link of this role");
			return -EINVAL;
		}
	}
	return 0;
}

int dnet_settings_master(struct dnet_master_config *config, const struct rio_setup *setup)
{
	unsigned int field;

	config->choice = rio_setup_u32(setup, RIO_DNET_NODE_A_CONNECTION, RIO_DNET_POLL);
	if (!dnet_master_can_use(config->choice)) {
		NL_SET_ERR_MSG(setup->extack, "a scanner cannot use that choice of connections");
		return -EINVAL;
	}
	config->mac = rio_setup_u32(setup, RIO_DNET_NODE_A_ADDRESS, 0);
	config->inputs = rio_setup_u32(setup, RIO_DNET_NODE_A_INPUTS, DNET_ANY_SIZE);
	config->outputs = rio_setup_u32(setup, RIO_DNET_NODE_A_OUTPUTS, DNET_ANY_SIZE);
	config->epr = rio_setup_u32(setup, RIO_DNET_NODE_A_EPR_MS, config->epr);
	config->heartbeat = rio_setup_u32(setup, RIO_DNET_NODE_A_HEARTBEAT_MS, config->heartbeat);
	config->inhibit = rio_setup_u32(setup, RIO_DNET_NODE_A_INHIBIT_MS, 0);
	config->compatible = rio_setup_u32(setup, RIO_DNET_NODE_A_COMPATIBLE, 0);
	config->quick = rio_setup_u32(setup, RIO_DNET_NODE_A_QUICK_CONNECT, 0);
	config->background = rio_setup_u32(setup, RIO_DNET_NODE_A_BACKGROUND, 0);

	static_assert(RIO_DNET_NODE_A_VENDOR + DNET_KEY_SERIAL == RIO_DNET_NODE_A_SERIAL);
	for (field = 0; field < DNET_KEY_FIELDS; field++) {
		config->key[field] = rio_setup_u32(setup, RIO_DNET_NODE_A_VENDOR + field, 0);
		if (setup->attrs[RIO_DNET_NODE_A_VENDOR + field])
			config->key_fields |= BIT(field);
	}
	return 0;
}

static int take_assemblies(struct dnet_slave_config *config, const struct rio_setup *setup)
{
	const struct nlattr *attr = setup->attrs[RIO_DNET_NODE_A_ASSEMBLIES];
	bool valid = nla_len(attr) % sizeof(*config->assemblies) == 0;
	unsigned int i;

	nla_memcpy(config->assemblies, attr, sizeof(config->assemblies));
	for (i = 0; i < RIO_DNET_ASSEMBLIES; i++)
		valid &= config->assemblies[i].image <= RIO_IMAGE_OUTPUTS &&
			 !config->assemblies[i].padding;
	if (!valid)
		NL_SET_ERR_MSG(setup->extack, "the list of assemblies is malformed");
	return valid ? 0 : -EINVAL;
}

int dnet_settings_slave(struct dnet_slave *slave, const struct rio_setup *setup)
{
	u32 choices = rio_setup_u32(setup, RIO_DNET_NODE_A_CONNECTION, DNET_CHOICE_IO);
	u32 outputs = rio_setup_u32(setup, RIO_DNET_NODE_A_OUTPUTS, 0);
	u32 inputs = rio_setup_u32(setup, RIO_DNET_NODE_A_INPUTS, 0);
	struct rio_dnet_identity *identity = &slave->config.identity;
	struct dnet_slave_config *config = &slave->config;
	struct nlattr **attrs = setup->attrs;

	if (inputs > RIO_DNET_IO_MAX || outputs > RIO_DNET_IO_MAX) {
		NL_SET_ERR_MSG(setup->extack, "a node has at most 255 bytes each way");
		return -EINVAL;
	}
	config->inputs = inputs;
	config->outputs = outputs;
	config->choices = DNET_CHOICE_EXPLICIT | (choices & DNET_CHOICE_IO);
	config->cos_inputs = rio_setup_u32(setup, RIO_DNET_NODE_A_COS_INPUTS, config->cos_inputs);
	config->fault_bit = rio_setup_u32(setup, RIO_DNET_NODE_A_FAULT_BIT, config->fault_bit);
	config->quick_connect = rio_setup_u32(setup, RIO_DNET_NODE_A_QUICK_CONNECT, 0);
	slave->server.ucmm = rio_setup_u32(setup, RIO_DNET_NODE_A_UCMM, 1);
	slave->server.format = rio_setup_u32(setup, RIO_DNET_NODE_A_FORMAT, DNET_ANY_FORMAT);
	slave->server.tick = rio_setup_u32(setup, RIO_DNET_NODE_A_TICK_MS, 1);

	identity->vendor = rio_setup_u32(setup, RIO_DNET_NODE_A_VENDOR, 0);
	identity->device_type = rio_setup_u32(setup, RIO_DNET_NODE_A_DEVICE_TYPE, 0);
	identity->product_code = rio_setup_u32(setup, RIO_DNET_NODE_A_PRODUCT_CODE, 0);
	identity->revision = rio_setup_u32(setup, RIO_DNET_NODE_A_REVISION, identity->revision);
	identity->serial = rio_setup_u32(setup, RIO_DNET_NODE_A_SERIAL, identity->serial);
	if (attrs[RIO_DNET_NODE_A_PRODUCT_NAME])
		nla_strscpy(identity->name, attrs[RIO_DNET_NODE_A_PRODUCT_NAME],
			    sizeof(identity->name));
	if (attrs[RIO_DNET_NODE_A_COS_MASK])
		memcpy(config->cos_mask, nla_data(attrs[RIO_DNET_NODE_A_COS_MASK]),
		       nla_len(attrs[RIO_DNET_NODE_A_COS_MASK]));
	return attrs[RIO_DNET_NODE_A_ASSEMBLIES] ? take_assemblies(config, setup) : 0;
}
