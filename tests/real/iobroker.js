// Sets and polls a display through the library of ioBroker's adapter for iiyama displays.
// Usage: node iobroker.js LIBRARY-FOLDER HOST MONITOR-ID...
'use strict';

const [library, host, ...ids] = process.argv.slice(2);
const { ConnectionManager } = require(`${library}/connection-manager`);
const { IiyamaProtocol } = require(`${library}/iiyama-protocol`);

// The little that the library asks of ioBroker.
const log = { debug() {}, info() {}, warn: console.error, error: console.error };
const adapter = { log, setTimeout, clearTimeout, setInterval, clearInterval };

async function main() {
    const connection = new ConnectionManager({ type: 'tcp', host, port: 5000 }, adapter);

    connection.setAutoReconnect(false);
    await connection.connect();
    for (const id of ids.map(Number)) {
        const commands = [
            IiyamaProtocol.buildGetPowerCommand(id),
            IiyamaProtocol.buildPowerCommand(id, true),
            IiyamaProtocol.buildVolumeCommand(id, 30, 30),
            IiyamaProtocol.buildGetVolumeCommand(id),
            IiyamaProtocol.buildGetCurrentSourceCommand(id),
            IiyamaProtocol.buildGetVideoParamsCommand(id),
            IiyamaProtocol.buildGetOperatingHoursCommand(id),
            IiyamaProtocol.buildGetSerialCodeCommand(id),
        ];

        try {
            for (const command of commands) await connection.sendCommand(command);
            console.log(`display ${id} answered`);
        } catch (error) {
            console.log(`display ${id}: ${error.message}`);
        }
    }
    connection.disconnect();
}

main();
