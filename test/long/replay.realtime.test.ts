import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { clockFrames, timingError, toneOffsets } from '../support/measure.js';
import { expectFinished, packets, probe } from '../support/media.js';

test.each(['mjpeg', 'tscc', 'h264'])(
  '--replay with %s writes nothing until asked, and then the last stretch from a keyframe',
  async (codec) => {
    const desktop = await (await new Desktop().withScreen()).withSound();
    await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
    const recorder = desktop.krut(
      'record',
      '--json',
      '--replay',
      2,
      '--codec',
      codec,
      '--keyframe-interval',
      0.5,
      '--audio',
      'system',
      '-o',
      'out/a.avi',
    );
    await recorder.says(/Keeping a replay/);
    await desktop.recorded(3.2);
    expect(readdirSync(desktop.path('out'))).toEqual([]);
    const askedMs = Date.now();
    recorder.kill('SIGUSR2');
    await recorder.says(/Saved .*a\.avi/);
    recorder.kill('SIGINT');
    const { path, files } = await resultOf(recorder);

    expect(readdirSync(desktop.path('out')).sort()).toEqual(['a.avi', 'a_2.avi']);
    expect(files).toHaveLength(2);
    for (const file of files) expectFinished(file.path);
    expect([probe(path).seconds >= 2, probe(path).seconds <= 2.55, packets(path)[0].keyframe]).toEqual([
      true,
      true,
      true,
    ]);
    expect(askedMs - clockFrames(path).at(-1).shownMs).toBeLessThan(150);
    expect(toneOffsets(path).length).toBeGreaterThanOrEqual(1);
    expect(timingError(toneOffsets(path).map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
  },
);
