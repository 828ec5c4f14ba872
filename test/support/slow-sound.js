import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { later } from './processes.js';

/** Puts a relay before the desktop's sound server that holds back all it says. Returns the environment that uses it. */
export async function slowSoundServer(desktop, delayMs) {
  const relay = createServer((client) => {
    const server = connect(desktop.path('pulse.socket'));
    client.pipe(server);
    server.on('data', (data) => setTimeout(() => client.write(data), delayMs));
    for (const socket of [client, server]) socket.on('error', () => {});
  }).listen(desktop.path('slow.socket'));
  await once(relay, 'listening');
  later(() => void relay.close());
  writeFileSync(desktop.path('client.conf'), 'enable-shm = no\nenable-memfd = no\n');
  return {
    PULSE_SERVER: `unix:${desktop.path('slow.socket')}`,
    PULSE_CLIENTCONFIG: desktop.path('client.conf'),
  };
}
