// SPDX-License-Identifier: GPL-2.0
// usage: node enip_client.js OWN-ADDRESS DRIVE-ADDRESS
// Runs a drive with st-ethernet-ip, among clients that misbehave, and prints what it finds.
"use strict";
const net = require("net");
const { Controller, IO } = require("st-ethernet-ip");

const [own, drive] = process.argv.slice(2);
const LIST_IDENTITY = Buffer.from("63".padEnd(48, "0"), "hex");

async function until(condition) {
	while (!(await condition()))
		await new Promise(resolve => setTimeout(resolve, 10));
}

async function readAttributes(connected) {
	const plc = new Controller(connected);

	await plc.connect(drive, 0, false);
	await plc.readControllerProps();
	console.log("name", plc.properties.name);
	console.log("vendor", (await plc.getAttributeSingle(1, 1, 1)).readUInt16LE());
	await plc.setAttributeSingle(0x2a, 1, 18, Buffer.from([200 + connected, 0]));
	console.log("accel", (await plc.getAttributeSingle(0x90, 23, 12)).readUInt32LE());
	await plc.disconnect();
}

// Many that say nothing, one that stops halfway, and one that asks without ever reading.
async function misbehave() {
	const dial = () => net.connect(44818, drive).on("error", () => {});

	for (let i = 0; i < 100; i++)
		await new Promise(resolve => dial().on("connect", resolve));
	dial().write(LIST_IDENTITY.subarray(0, 10));
	dial().pause().write(Buffer.concat(Array(200000).fill(LIST_IDENTITY)));
}

async function runMotor() {
	const io = new IO.Scanner(2222, own).addConnection({
		configInstance: { assembly: 1, size: 0 },
		outputInstance: { assembly: 21, size: 4 },
		inputInstance: { assembly: 71, size: 4 },
	}, 50, drive);
	const command = async (control, speed, state, actual) => {
		io.outputData.writeUInt16LE(control, 0);
		io.outputData.writeInt16LE(speed, 2);
		await until(() => io.inputData[1] === state && io.inputData.readInt16LE(2) === actual);
		console.log("inputs", io.inputData.toString("hex"));
	};

	await until(() => io.OTsequenceNum > 2);
	await command(0x61, 900, 4, 900);
	await misbehave();
	await command(0x62, 450, 4, -450);
	await command(0x60, 450, 3, 0);
}

(async () => {
	await readAttributes(false);
	await readAttributes(true);
	await runMotor();
	process.exit(0);
})();
