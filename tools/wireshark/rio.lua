-- SPDX-License-Identifier: GPL-2.0
--
-- Wireshark's view of what "rioctl capture" writes for a serial link: DF1 with PCCC, and Remote I/O.
--
-- The Remote I/O frames are rio's own. Allen-Bradley never published theirs, so this cannot read a
-- cable that has their hardware on it.
--
-- Put this file in Wireshark's folder of Lua plugins, or run: tshark -X lua_script:rio.lua -r FILE

local band, bxor, rshift = bit.band, bit.bxor, bit.rshift

local rio = Proto("rio", "rio serial capture")
local remoteio = Proto("remoteio", "Remote I/O in rio's own frames (not Allen-Bradley's)")
local df1 = Proto("df1", "Allen-Bradley DF1")
local pccc = Proto("pccc", "Allen-Bradley PCCC")

-- Gives a protocol its fields, from rows of { key, type, label, ... }, and returns them by key.
local function declare(proto, prefix, rows)
	local fields, list = {}, {}

	for _, row in ipairs(rows) do
		fields[row[1]] = ProtoField[row[2]](prefix .. "." .. row[1], row[3], row[4], row[5], row[6])
		list[#list + 1] = fields[row[1]]
	end
	proto.fields = list
	return fields
end

local function warning(name, text, group)
	return ProtoExpert.new(name, text, expert.group[group], expert.severity.WARN)
end

-- Both buses use a reflected CRC of 16 bits.
local function crc16(polynomial, crc, bytes, first, last)
	for i = first, last do
		crc = bxor(crc, bytes[i])
		for _ = 1, 8 do
			crc = bxor(rshift(crc, 1), band(crc, 1) * polynomial)
		end
	end
	return crc
end

local function to_table(range)
	return { range:raw():byte(1, -1) }
end

local function to_tvb(bytes, name)
	local array = ByteArray.new()

	array:set_size(#bytes)
	for i, byte in ipairs(bytes) do
		array:set_index(i - 1, byte)
	end
	return array:tvb(name)
end

-- Takes fields one after another. Past the end it gives 0 and sets "short".
local Reader = {}
Reader.__index = Reader

local function reader(tvb, tree, at)
	return setmetatable({ tvb = tvb, tree = tree, at = at or 0 }, Reader)
end

function Reader:left()
	return self.tvb:len() - self.at
end

function Reader:take(field, size)
	if size > self:left() then
		self.short = true
		return 0
	end
	local range = self.tvb(self.at, size)

	self.at = self.at + size
	if field then
		self.tree:add_le(field, range)
	end
	return size <= 4 and range:le_uint() or 0
end

function Reader:rest(field)
	if self:left() > 0 then
		self.tree:add(field, self.tvb(self.at))
		self.at = self.tvb:len()
	end
end

-- Remote I/O

local FLAG, ESCAPE = 0x7e, 0x7d

local frame_names = {
	[0x01] = "identify", [0x02] = "run", [0x03] = "reset, adapter decide",
	[0x04] = "reset, adapter reset", [0x05] = "block read", [0x06] = "block write",
	[0x07] = "block poll", [0x81] = "identity", [0x82] = "inputs", [0x83] = "block done",
	[0x84] = "block busy", [0x85] = "block refused",
}

local frame_fields = {
	[0x05] = { "slot", "count" }, [0x06] = { "slot", "count" }, [0x07] = { "slot" },
	[0x81] = { "quarters", "flags", "slots" }, [0x83] = { "slot", "count" }, [0x84] = { "slot" },
	[0x85] = { "slot", "error" },
}

local rf = declare(remoteio, "remoteio", {
	{ "rack", "uint8", "Rack", base.OCT },
	{ "group", "uint8", "Starting group" },
	{ "code", "uint8", "Frame", base.HEX, frame_names },
	{ "number", "uint16", "Number" },
	{ "slot", "uint8", "Slot, as a byte of the image" },
	{ "count", "uint8", "Words" },
	{ "error", "int16", "Error" },
	{ "quarters", "uint8", "Quarters" },
	{ "flags", "uint8", "Flags (1 last rack, 2 primary, 4 locked out)", base.HEX },
	{ "slots", "uint16", "Slots with block transfers", base.HEX },
	{ "word", "uint16", "Word", base.HEX },
	{ "fcs", "uint16", "FCS", base.HEX },
})

local function unescape(wire)
	local plain, escaped = {}, false

	for _, byte in ipairs(wire) do
		if byte == ESCAPE and not escaped then
			escaped = true
		elseif byte ~= FLAG then
			plain[#plain + 1] = escaped and bxor(byte, 0x20) or byte
			escaped = false
		end
	end
	return plain
end

-- Each bus's dissector returns the summary, or nil if the bytes are not a sound frame.
local function dissect_remoteio(range, pinfo, root)
	local plain = unescape(to_table(range))

	if #plain < 6 or crc16(0x8408, 0xffff, plain, 1, #plain) ~= 0xf0b8 then
		return nil
	end
	local tvb = to_tvb(plain, "Unescaped frame")
	local tree = root:add(remoteio, tvb())
	local rack, group = rshift(plain[1], 2), band(plain[1], 3) * 2
	local device = string.format("%o/%d", rack, group)
	local body = reader(tvb, tree, 1)

	tree:add(rf.rack, tvb(0, 1), rack)
	tree:add(rf.group, tvb(0, 1), group)
	local code = body:take(rf.code, 1)
	local summary = frame_names[code] or string.format("code 0x%02x", code)

	body:take(rf.number, 2)
	for _, key in ipairs(frame_fields[code] or {}) do
		local value = body:take(rf[key], (key == "slots" or key == "error") and 2 or 1)

		if key == "slot" then
			summary = string.format("%s at %d/%d", summary, group + rshift(value, 1), value % 2)
		end
	end
	local separator = ":"

	while body:left() >= 4 do
		summary = string.format("%s%s %04x", summary, separator, body:take(rf.word, 2))
		separator = ""
	end
	body:take(rf.fcs, 2)
	pinfo.cols.src = code < 0x80 and "scanner" or device
	pinfo.cols.dst = code < 0x80 and device or "scanner"
	return summary
end

-- PCCC

local REPLY, PRIORITY, EXTENDED = 0x40, 0x20, 0xf0

-- By CMD, or by CMD * 256 + FNC: the name, and then the fields.
local commands = {
	[0x00] = { "protected write", "basic" },
	[0x01] = { "unprotected read", "basic", "size" },
	[0x02] = { "protected bit write", "basic" },
	[0x05] = { "unprotected bit write", "basic" },
	[0x08] = { "unprotected write", "basic" },
	[0x0a] = { "connected CIP" },
	[0x0b] = { "unconnected CIP" },
	[0x0600] = { "echo" },
	[0x0601] = { "read counters", "basic", "size" },
	[0x0603] = { "diagnostic status" },
	[0x0607] = { "reset counters" },
	[0x0f00] = { "word range write", "offset", "total", "plc5" },
	[0x0f01] = { "word range read", "offset", "total", "plc5", "size" },
	[0x0f26] = { "read-modify-write", "plc5" },
	[0x0f67] = { "typed write", "offset", "total", "plc5" },
	[0x0f68] = { "typed read", "offset", "total", "plc5", "count" },
	[0x0fa1] = { "read", "size", "slc2" },
	[0x0fa2] = { "read", "size", "slc3" },
	[0x0fa9] = { "write", "size", "slc2" },
	[0x0faa] = { "write", "size", "slc3" },
	[0x0fab] = { "masked write", "size", "slc3", "mask" },
}

local file_types = {
	[0x82] = "O", [0x83] = "I", [0x84] = "S", [0x85] = "B", [0x86] = "T", [0x87] = "C",
	[0x88] = "R", [0x89] = "N", [0x8a] = "F", [0x8b] = "O", [0x8c] = "I", [0x8d] = "ST",
	[0x8e] = "A", [0x8f] = "D", [0x91] = "L", [0x92] = "MG", [0x93] = "PD", [0x94] = "PLS",
}

-- A test holds these two to rioctl's words.
local statuses = {
	[0x00] = "success",
	[0x01] = "the station has no buffer",
	[0x02] = "the message was not acknowledged",
	[0x03] = "two stations hold the token",
	[0x04] = "the local port is not connected",
	[0x05] = "no reply in time",
	[0x06] = "two stations have one address",
	[0x07] = "the station is offline",
	[0x08] = "the interface has a hardware fault",
	[0x10] = "bad command, format, address or size",
	[0x20] = "the processor will not talk",
	[0x30] = "nothing is running behind the station",
	[0x40] = "the processor has a hardware fault",
	[0x50] = "no such address, or it is protected",
	[0x60] = "the command is locked out",
	[0x70] = "the processor is in program mode",
	[0x80] = "no compatibility file, or a zone error",
	[0x90] = "the station cannot queue the command",
	[0xa0] = "the station's buffer is full",
	[0xb0] = "a download is under way",
	[0xc0] = "the station's buffer is full",
	[0xf0] = "see the extended status",
}

local extended_statuses = {
	[0x01] = "a field has a bad value",
	[0x02] = "the address has too few levels",
	[0x03] = "the address has too many levels",
	[0x04] = "unknown symbol",
	[0x05] = "malformed symbol",
	[0x06] = "no such address",
	[0x07] = "the file has the wrong size",
	[0x08] = "the processor's state changed meanwhile",
	[0x09] = "the data or file is too big",
	[0x0a] = "the count runs past the end of the file",
	[0x0b] = "no privilege",
	[0x0c] = "the resource is not available",
	[0x0d] = "the resource is available already",
	[0x0e] = "the command cannot be run",
	[0x0f] = "histogram overflow",
	[0x10] = "no access",
	[0x11] = "bad data type",
	[0x12] = "bad parameter or data",
	[0x13] = "the address is in a deleted area",
	[0x14] = "failed for no known cause",
	[0x15] = "the data could not be converted",
	[0x16] = "the scanner cannot reach the rack's adapter",
	[0x17] = "the types differ",
	[0x18] = "a 1771 module gave a bad answer",
	[0x19] = "a label is used twice",
	[0x1a] = "another station has the file open",
	[0x1b] = "another station owns the program",
	[0x1e] = "the element is protected",
	[0x1f] = "a passing internal fault",
	[0x22] = "pass-through: the rack is faulted",
	[0x23] = "pass-through: timeout",
	[0x24] = "pass-through: unknown error",
}

local pf = declare(pccc, "pccc", {
	{ "reply", "bool", "Reply", 8, nil, REPLY },
	{ "command", "uint8", "Command (CMD)", base.HEX },
	{ "status", "uint8", "Status (STS)", base.HEX, statuses },
	{ "extended_status", "uint8", "Extended status (EXT STS)", base.HEX, extended_statuses },
	{ "transaction", "uint16", "Transaction (TNS)" },
	{ "function", "uint8", "Function (FNC)", base.HEX },
	{ "address", "string", "Address" },
	{ "size", "uint8", "Size in bytes" },
	{ "count", "uint16", "Elements" },
	{ "offset", "uint16", "Offset in the transfer" },
	{ "total", "uint16", "Size of the transfer" },
	{ "mask", "uint16", "Mask", base.HEX },
	{ "data", "bytes", "Data" },
	{ "request", "framenum", "Request in frame" },
})

local refused = warning("pccc.refused", "The station refused", "RESPONSE_CODE")
local short = warning("pccc.short", "The message ends too soon", "MALFORMED")

pccc.experts = { refused, short }

local function take_level(body)
	local first = body:take(nil, 1)

	return first == 0xff and body:take(nil, 2) or first
end

local function take_slc(body, has_sub)
	local file = take_level(body)
	local name = file_types[body:take(nil, 1)] or "file "
	local element = take_level(body)
	local sub = has_sub and take_level(body) or 0

	return name .. file .. ":" .. element .. (sub > 0 and "." .. sub or "")
end

local function take_plc5(body)
	local mask, levels, text = body:take(nil, 1), { 0, 1, 0 }, ""

	if mask == 0 then
		for byte in function() return body:take(nil, 1) end do
			if byte == 0 then
				return (text:gsub("^%$", ""))
			end
			text = text .. (byte >= 0x20 and byte < 0x7f and string.char(byte) or "?")
		end
	end
	-- Only a PLC-3 has more than four levels.
	if mask > 0x0f then
		body.at = body.at - 1
		return nil
	end
	for level = 1, 4 do
		if band(rshift(mask, level - 1), 1) == 1 then
			levels[level] = take_level(body)
		end
	end
	return "file " .. levels[2] .. ":" .. levels[3] .. (levels[4] and "." .. levels[4] or "")
end

local addresses = {
	basic = function(body) return "address " .. body:take(nil, 2) end,
	slc2 = function(body) return take_slc(body, false) end,
	slc3 = function(body) return take_slc(body, true) end,
	plc5 = take_plc5,
}

local function dissect_command(body, command)
	local has_function = command == 0x06 or command == 0x0f
	local form = commands[has_function and command * 256 + body:take(pf["function"], 1) or command]
	local summary = form and form[1] or string.format("command 0x%02x", command)

	for i = 2, form and #form or 0 do
		local key, start = form[i], body.at

		if addresses[key] then
			local address = addresses[key](body)

			if not address or body.short then
				break
			end
			body.tree:add(pf.address, body.tvb(start, body.at - start), address)
			summary = summary .. " " .. address
		else
			body:take(pf[key], key == "size" and 1 or 2)
		end
	end
	return summary
end

local function dissect_reply(body, status, request)
	local summary = "reply" .. (request and " to " .. request.summary or "")
	local cause = statuses[status]

	if request then
		body.tree:add(pf.request, request.frame):set_generated()
	end
	if status == 0 then
		return summary
	end
	if status == EXTENDED then
		cause = extended_statuses[body:take(pf.extended_status, 1)]
	end
	body.tree:add_proto_expert_info(refused)
	return summary .. ": " .. (cause or "unknown error")
end

-- Commands that await a reply, on the first pass; and for any pass, each reply's command.
local pending, requests

function pccc.init()
	pending, requests = {}, {}
end

local function dissect_pccc(tvb, pinfo, root)
	local destination, source, first = tvb(0, 1):uint(), tvb(1, 1):uint(), tvb(2, 1):uint()
	local tree = root:add(pccc, tvb(2))
	local body = reader(tvb, tree, 3)
	local summary

	tree:add(pf.reply, tvb(2, 1))
	tree:add(pf.command, tvb(2, 1), band(first, 0xff - REPLY))
	local status = body:take(pf.status, 1)
	local transaction = body:take(pf.transaction, 2)

	if band(first, REPLY) == 0 then
		summary = dissect_command(body, band(first, 0xff - PRIORITY))
		pending[source .. " " .. destination .. " " .. transaction] =
			{ frame = pinfo.number, summary = summary }
	else
		if not pinfo.visited then
			requests[pinfo.number] = pending[destination .. " " .. source .. " " .. transaction]
		end
		summary = dissect_reply(body, status, requests[pinfo.number])
	end
	body:rest(pf.data)
	if body.short then
		tree:add_proto_expert_info(short)
	end
	return summary
end

-- DF1

local SOH, STX, ETX, ENQ, DLE = 0x01, 0x02, 0x03, 0x05, 0x10
local HEADER_SIZE = 6

local symbols = { [0x04] = "EOT", [ENQ] = "ENQ", [0x06] = "ACK", [0x15] = "NAK" }

local df = declare(df1, "df1", {
	{ "symbol", "string", "Symbol" },
	{ "station", "uint8", "Station (STN)" },
	{ "destination", "uint8", "Destination (DST)" },
	{ "source", "uint8", "Source (SRC)" },
	{ "bcc", "uint8", "BCC", base.HEX },
	{ "crc", "uint16", "CRC", base.HEX },
})

-- Returns the bytes from "at" to the next symbol, undoubled, and where that symbol starts.
local function undouble(wire, at)
	local plain = {}

	while wire[at] and (wire[at] ~= DLE or wire[at + 1] == DLE) do
		plain[#plain + 1] = wire[at]
		at = at + (wire[at] == DLE and 2 or 1)
	end
	return plain, at
end

-- The number of bytes after ETX tells which check it is. Either comes to zero over a sound frame.
local function is_sound(station, message, wire, check)
	local crc, sum = 0, station or 0

	if check == #wire then
		for _, byte in ipairs(message) do
			sum = sum + byte
		end
		return (sum + wire[check]) % 256 == 0
	end
	if station then
		crc = crc16(0xa001, crc, { station, STX }, 1, 2)
	end
	crc = crc16(0xa001, crc, message, 1, #message)
	return check + 1 == #wire and crc16(0xa001, crc, wire, check - 1, #wire) == 0
end

local function dissect_message(range, wire, pinfo, root)
	local stations, at = {}, 1

	if wire[2] == SOH then
		stations, at = undouble(wire, 3)
	end
	if #stations ~= (wire[2] == SOH and 1 or 0) or wire[at + 1] ~= STX then
		return nil
	end
	local message, stop = undouble(wire, at + 2)

	if wire[stop + 1] ~= ETX or #message < HEADER_SIZE or
	   not is_sound(stations[1], message, wire, stop + 2) then
		return nil
	end
	local tvb = to_tvb(message, "Undoubled message")
	local tree = root:add(df1, range)

	tree:add(df.symbol, range(0, 2), stations[1] and "master message" or "message")
	if stations[1] then
		tree:add(df.station, range(2, 1))
	end
	tree:add(df.destination, tvb(0, 1))
	tree:add(df.source, tvb(1, 1))
	tree:add_le(stop + 2 == #wire and df.bcc or df.crc, range(stop + 1))
	pinfo.cols.dst = tostring(message[1])
	pinfo.cols.src = tostring(message[2])
	return dissect_pccc(tvb, pinfo, root)
end

local function dissect_df1(range, pinfo, root)
	local wire = to_table(range)

	if wire[1] ~= DLE then
		return nil
	end
	if #wire == 2 and symbols[wire[2]] then
		root:add(df1, range):add(df.symbol, range, symbols[wire[2]])
		return symbols[wire[2]]
	end
	if wire[2] ~= ENQ then
		return dissect_message(range, wire, pinfo, root)
	end
	if #wire ~= (wire[3] == DLE and 5 or 4) or (wire[3] + wire[#wire]) % 256 ~= 0 then
		return nil
	end
	local tree = root:add(df1, range)

	tree:add(df.symbol, range(0, 2), "poll")
	tree:add(df.station, range(2, 1))
	tree:add(df.bcc, range(#wire - 1))
	pinfo.cols.dst = tostring(wire[3])
	return "poll"
end

-- The header that rioctl puts before each frame

local VERSION, PSEUDO_HEADER_SIZE = 1, 8
local SENT, DAMAGED, LINE_ERROR, AFTER_LOSS = 0x01, 0x02, 0x04, 0x08

local buses = {
	[1] = { name = "Remote I/O (rio's own)", dissect = dissect_remoteio },
	[3] = { name = "DF1", dissect = dissect_df1 },
}

local hf = declare(rio, "rio", {
	{ "version", "uint8", "Version" },
	{ "bus", "uint8", "Bus", base.DEC, { [1] = buses[1].name, [3] = buses[3].name } },
	{ "sent", "bool", "Sent", 8, nil, SENT },
	{ "damaged", "bool", "Damaged", 8, nil, DAMAGED },
	{ "line_error", "bool", "Parity, framing or overrun error", 8, nil, LINE_ERROR },
	{ "after_loss", "bool", "Traffic was lost before it", 8, nil, AFTER_LOSS },
	{ "data", "bytes", "Bytes on the wire" },
})

local unsound = warning("rio.unsound", "Not a sound frame", "CHECKSUM")
local lost = warning("rio.lost", "The capture lost some traffic here", "SEQUENCE")

rio.experts = { unsound, lost }

function rio.dissector(tvb, pinfo, root)
	if tvb:len() < PSEUDO_HEADER_SIZE or tvb:raw(0, 3) ~= "rio" then
		return 0
	end
	local size, bus, flags = tvb(4, 1):uint(), buses[tvb(5, 1):uint()], tvb(6, 1):uint()

	if tvb(3, 1):uint() ~= VERSION or size < PSEUDO_HEADER_SIZE or size >= tvb:len() or not bus then
		return 0
	end
	local tree = root:add(rio, tvb(0, size))

	tree:add(hf.version, tvb(3, 1))
	tree:add(hf.bus, tvb(5, 1))
	for _, key in ipairs({ "sent", "damaged", "line_error", "after_loss" }) do
		tree:add(hf[key], tvb(6, 1))
	end
	tree:add(hf.data, tvb(size))
	if band(flags, AFTER_LOSS) ~= 0 then
		tree:add_proto_expert_info(lost)
	end

	local summary = bus.dissect(tvb(size), pinfo, root)

	if not summary or band(flags, DAMAGED) ~= 0 then
		tree:add_proto_expert_info(unsound)
		summary = summary and summary .. " (damaged for the link)" or "damaged frame or noise"
	end
	pinfo.cols.protocol = bus.name
	pinfo.cols.info = (band(flags, SENT) ~= 0 and "tx " or "rx ") .. summary
	return tvb:len()
end

DissectorTable.get("wtap_encap"):add(wtap_encaps.USER0, rio)
