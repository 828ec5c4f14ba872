import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { expectFinished, frames, probe } from '../support/media.js';
import { usePriority } from '../support/processes.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a program that has the package installed. It must end by itself. */
function runProgram(desktop, source, ...nodeArgs) {
  mkdirSync(desktop.path('node_modules'), { recursive: true });
  if (readdirSync(desktop.path('node_modules')).length === 0)
    symlinkSync(ROOT, desktop.path('node_modules/krut-tui'));
  writeFileSync(desktop.path('program.mjs'), source);
  return desktop.start(process.execPath, [...nodeArgs, 'program.mjs']).exited;
}

test('two recorders run in one process, which loads no Ink, prints nothing, takes no signals, reads no settings, and exits', async () => {
  usePriority();
  const desktop = await (await new Desktop().withScreen()).withSound();
  await desktop.scene('tone', 'room', 500, 'steady');
  mkdirSync(desktop.path('.config/krut-tui'), { recursive: true });
  writeFileSync(desktop.path('.config/krut-tui/config.json'), '{ broken');
  writeFileSync(
    desktop.path('hooks.mjs'),
    `export const resolve = (name, context, next) => /^(ink|react|conf$)/.test(name) ? Promise.reject(new Error(name)) : next(name, context);`,
  );
  const program = `
    import assert from 'node:assert/strict';
    import { once } from 'node:events';
    import { setTimeout } from 'node:timers/promises';
    import { KrutError, Recorder, snapshot } from 'krut-tui';

    const stopper = new AbortController();
    const a = new Recorder({ audio: 'mic', outputDir: 'out', nameFile: ({ count }) => 'take' + count, maxFileDuration: 400, signal: stopper.signal });
    const b = new Recorder({ output: 'out/b.mov', area: { x: 1, y: 2, width: 30, height: 40 }, duration: '0.5s' });
    const states = [];
    a.on('state', (state) => states.push(state));
    await Promise.all([a.start(), b.start()]);
    a.pause();
    a.resume();
    a.set({ quality: 20, fps: 10 });
    while (a.files.length === 0) await setTimeout(20);
    assert.ok(a.status.levels.left > 0.3 && a.status.quality === 20 && a.status.elapsedSeconds >= 0.4);
    await a.abort();
    assert.deepEqual([a.files, states], [[], ['recording', 'paused', 'recording', 'finishing', 'idle']]);

    await a.start();
    stopper.abort();
    const [{ files }] = await once(a, 'end');
    assert.deepEqual([await a.stop(), a.files], [files, files]);
    await assert.rejects(a.start(), { name: 'AbortError' });
    while (b.state !== 'idle') await setTimeout(20);
    assert.equal((await b.stop())[0].durationSeconds, 0.5);
    assert.equal((await snapshot({ output: 'out/s.png', thumbnail: '64x64' })).height, 48);

    for (const options of [{ fps: 0 }, { fsp: 30 }, { area: 5 }, { maxFileSize: -1 }, { mask: 7 }, { duration: NaN }]) assert.throws(() => new Recorder(options), KrutError);
    await assert.rejects(new Recorder({ output: 'out/c.mp4', codec: 'tscc' }).start(), { kind: 'usage' });
    await assert.rejects(snapshot({ scale: 0.5 }), /no option "scale"/);
    assert.throws(() => b.set({ codec: 'raw' }), /cannot change/);
    await assert.rejects(new Recorder({ output: 'out/b.mov' }).start(), /already exists/);
    assert.deepEqual(process.eventNames().filter((name) => /^SIG/.test(String(name))), []);`;
  expect(await runProgram(desktop, program, '--no-warnings', '--loader', './hooks.mjs')).toMatchObject({
    code: 0,
    stdout: '',
    stderr: '',
  });
  expect(readdirSync(desktop.path('out')).sort()).toEqual(['b.mov', 's.png', 'take2.avi']);
  expectFinished(desktop.path('out/take2.avi'));
  expect(probe(desktop.path('out/b.mov')).streams).toMatchObject([
    { codec_name: 'h264', width: 30, height: 40 },
  ]);
});

test('abort() during an export leaves no file, and a start() during a stop keeps its signal', async () => {
  const desktop = new Desktop();
  const program = `
    import assert from 'node:assert/strict';
    import { once } from 'node:events';
    import { readdirSync } from 'node:fs';
    import { setImmediate } from 'node:timers/promises';
    import { Recorder } from 'krut-tui';
    const demo = { source: 'demo', area: '160x90', audio: 'none' };

    const exported = new Recorder({ ...demo, output: 'exported/a.webm' });
    await exported.start();
    const stopping = exported.stop();
    while (!readdirSync('exported').some((name) => name.startsWith('.krut-draft'))) await setImmediate();
    await exported.abort();
    assert.deepEqual([readdirSync('exported'), await stopping, exported.files, exported.state], [[], [], [], 'idle']);

    const stopper = new AbortController();
    const twice = new Recorder({ ...demo, output: 'twice/a.avi', signal: stopper.signal });
    await twice.start();
    const [first] = await Promise.all([twice.stop(), twice.start()]);
    stopper.abort();
    assert.equal(twice.state, 'finishing');
    const [{ files }] = await once(twice, 'end');
    assert.deepEqual(twice.files, [...first, ...files]);`;
  expect(await runProgram(desktop, program)).toMatchObject({ code: 0, stderr: '' });
  expect(readdirSync(desktop.path('twice')).sort()).toEqual(['a.avi', 'a_2.avi']);
});

test('the example of generated frames makes its movie', async () => {
  const desktop = new Desktop();
  desktop.run(process.execPath, `${ROOT}examples/generated-frames.js`, 'a.avi');
  const all = frames(desktop.path('a.avi'));
  expect([all.length, all[59].at(240, 90), all[59].at(20, 90)]).toEqual([60, [255, 192, 0], [16, 64, 160]]);
});
