// SPDX-License-Identifier: GPL-2.0
// usage: node nodepccc.js HOST ROUTE [ADDRESS=JSON]... [ADDRESS]...
// Writes and then reads with the npm package nodepccc, and prints the outcome. ROUTE may be "".
'use strict';

const NodePCCC = require('nodepccc');

const [host, route, ...items] = process.argv.slice(2);
const writes = items.filter((item) => item.includes('=')).map((item) => item.split('='));
const reads = items.filter((item) => !item.includes('='));
const plc = new NodePCCC();
const settings = { host, port: 44818 };

function finish(outcome) {
	console.log('outcome: ' + outcome);
	process.exit(0);
}

function read() {
	plc.addItems(reads);
	plc.readAllItems((bad, values) =>
		finish(bad ? 'read refused' : JSON.stringify(reads.map((item) => values[item]))));
}

function write() {
	const [address, value] = writes.shift() || [];

	if (!address)
		return read();
	plc.writeItems(address, JSON.parse(value),
		(bad) => (bad ? finish('write refused') : setImmediate(write)));
}

if (route)
	settings.routing = [1, 0, ...route.split(',').map(Number)];
plc.initiateConnection(settings, (error) => (error ? finish('no connection') : write()));
