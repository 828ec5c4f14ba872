// Usage: npx vitest run film-vitest
// Gives each test a screen of its own, and keeps its film only if it fails. It needs Xvfb, and xterm for the example.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { openVirtualScreen } from 'krut-tui';
import { test as base, expect } from 'vitest';

const test = base.extend({
  async screen({ task }, use) {
    const screen = await openVirtualScreen('640x400');
    const recording = await screen.record({ output: `films/${task.id}.mp4`, overwrite: true });
    await use(screen);
    if (task.result?.state === 'fail') console.log(`See ${(await recording.stop()).files[0].path}`);
    else await recording.abort();
    await screen.close();
  },
});

test('a terminal program ends well', async ({ screen }) => {
  const xterm = spawn('xterm', ['-e', 'sh', '-c', 'ls /; sleep 1'], { env: screen.env });
  const [status] = await once(xterm, 'exit');
  expect(status).toBe(Number(process.env.EXPECTED ?? 0));
}, 60_000);
