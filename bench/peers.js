// Runs each recorder in turn on each scene, on one X server, and prints a table. See docs/performance.md.
import { existsSync, rmSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { Desktop } from '../test/support/desktop.js';
import { cleanUp, run, until } from '../test/support/processes.js';
import { RECORDERS } from './recorders.js';
import { cpuPercent, machine, peakMb, printHead, printRow } from './usage.js';
import { distinctPerSecond, WARM_UP_SECONDS } from './witness.js';

const defaults = {
  scenes: 'idle,typing,pointer,scroll,video',
  recorders: Object.keys(RECORDERS).join(),
  size: '1920x1080',
  fps: '30',
  seconds: '8',
};
const { values: options } = parseArgs({
  options: Object.fromEntries(
    Object.entries(defaults).map(([name, value]) => [name, { type: 'string', default: value }]),
  ),
});
const seconds = Number(options.seconds);

async function measure(desktop, name, baseline) {
  const { process, path, finish } = RECORDERS[name](desktop, options);
  await until(
    () => `${name} to start: ${process.stderr}`,
    () => existsSync(path),
  );
  await setTimeout(WARM_UP_SECONDS * 1000);
  const [own, server] = await cpuPercent([process.pid, desktop.xServer.pid], seconds);
  const peak = peakMb(process.pid);
  finish();
  await process.exited;
  const length = Number(
    run('ffprobe', ['-v', 'error', '-show_entries', 'format=duration', '-of', 'csv=p=0', path]),
  );
  const added = Math.max(0, server - baseline);
  const result = {
    cpu: own + added,
    added,
    peak,
    distinct: distinctPerSecond(path, seconds),
    mbPerMinute: (statSync(path).size * 60) / length / 1e6,
  };
  rmSync(path);
  return result;
}

try {
  console.log(`${options.size} at ${options.fps} fps, ${seconds} s each, on ${machine()}\n`);
  printHead('scene', 'recorder', 'CPU %', 'of it X', 'to SSR', 'distinct/s', 'MB/min', 'peak MB');
  const desktop = await new Desktop().withScreen(`${options.size}x24`);
  for (const sceneName of options.scenes.split(',')) {
    const scene = await desktop.scene('desk', sceneName, options.fps);
    const [baseline] = await cpuPercent([desktop.xServer.pid], Math.min(6, seconds));
    let reference;
    for (const name of options.recorders.split(',')) {
      const { cpu, added, peak, distinct, mbPerMinute } = await measure(desktop, name, baseline);
      if (name === 'ssr') reference = cpu;
      const ratio = reference ? (cpu / reference).toFixed(2) : '';
      printRow(
        sceneName,
        name,
        cpu.toFixed(1),
        added.toFixed(1),
        ratio,
        distinct.toFixed(1),
        mbPerMinute.toFixed(1),
        peak.toFixed(0),
      );
    }
    await scene.stop();
  }
} finally {
  await cleanUp();
}
