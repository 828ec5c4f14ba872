import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeSources, sourceToRecord } from '../../src/devices/sound/default-source.js';
import { TimingFilter } from '../../src/devices/sound/pulse/timing-filter.js';
import { VolumeCompensator } from '../../src/devices/sound/pulse/volume-compensator.js';
import { chooseSources } from '../../src/devices/sound/source-choice.js';
import { largest } from '../support/measure.js';

const ALL = ['mic1', 'mic2', 'sink1.monitor', 'sink2.monitor'];
const kindOf = (name) => (name.startsWith('mic') ? 'mic' : 'system');
const listOf = (names, defaultSource, defaultSink) => ({
  defaultSource,
  defaultSink,
  sources: names.map((name) => ({
    name,
    description: name.toUpperCase(),
    channels: 2,
    monitoredSink: kindOf(name) === 'mic' ? null : name.split('.')[0],
  })),
});
const choose = (audio) => chooseSources(audio, describeSources(listOf(ALL, 'mic1', 'sink1')))[0];
const lists = fc
  .tuple(fc.shuffledSubarray(ALL), fc.constantFrom(null, ...ALL), fc.constantFrom(null, 'sink1', 'sink2'))
  .map((parts) => listOf(...parts));

test('mic and system take the default whenever it is of their kind, and never a source of the other kind', () => {
  fc.assert(
    fc.property(fc.constantFrom('mic', 'system'), fc.array(lists, { minLength: 1 }), (kind, changes) => {
      let current = choose(kind);
      for (const list of changes) {
        const next = sourceToRecord(current, list);
        const wanted = kind === 'mic' ? list.defaultSource : `${list.defaultSink}.monitor`;
        const listed = list.sources.map(({ name }) => name).filter((name) => kindOf(name) === kind);
        if (listed.includes(wanted))
          expect(next).toMatchObject({ name: wanted, description: wanted.toUpperCase() });
        else if (listed.includes(current.name)) expect(next).toBe(current);
        else expect([undefined, ...listed]).toContain(next?.name);
        current = next ?? current;
      }
    }),
  );
});

test('a source chosen by name is kept, or waited for', () => {
  fc.assert(
    fc.property(fc.constantFrom(...ALL), lists, (name, list) => {
      const chosen = choose(name);
      expect(sourceToRecord(chosen, list)).toBe(
        list.sources.some((each) => each.name === name) ? chosen : undefined,
      );
    }),
  );
});

test('with its microphone gone, mic takes another if the default is a monitor, and waits if it is out of date', () => {
  const after = (defaultSource) =>
    sourceToRecord(choose('mic'), listOf(ALL.slice(1), defaultSource, 'sink1'))?.name;
  expect([after('sink1.monitor'), after('mic1'), after(null)]).toEqual(['mic2', undefined, undefined]);
});

test('one late timing report never moves the sound, not even the first', () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 7 }), fc.integer({ min: 4, max: 300 }), (late, lateMs) => {
      const filter = new TimingFilter();
      for (let report = 0; report < 8; report++) {
        filter.add(report === late ? 1000 + lateMs : 1000);
        expect(filter.originMs).toBe(report === 0 ? undefined : 1000);
        expect(filter.isInDoubt).toBe(report === 0 || report === late);
      }
    }),
  );
});

test('lost samples are believed at the third report, and after a gap at the second', () => {
  const filter = new TimingFilter();
  const origins = (...reports) => reports.map((ms) => (filter.add(ms), filter.originMs));
  expect(origins(0, 0, 80, 80, 80)).toEqual([undefined, 0, 0, 0, 80]);
  filter.markGap();
  expect(origins(548, 500)).toEqual([undefined, 500]);
  filter.markGap();
  expect(origins(501)).toEqual([501]);
});

test("the speakers' volume is taken out, whether its news comes a chunk before or after the samples", () => {
  const CHUNK = 1920;
  const volume = fc.constantFrom(0.027, 0.125, 0.5, 0.9);
  const news = fc.integer({ min: -1, max: 1 });
  const tone = (i) => 0.35 * Math.sin(i / 13);
  fc.assert(
    fc.property(
      volume,
      volume,
      fc.integer({ min: 0, max: 900 }),
      news,
      (before, after, offset, lateChunks) => {
        const compensator = new VolumeCompensator({ sampleRate: 48000, channels: 1 });
        const heard = [];
        compensator.setVolumes([before]);
        for (let n = 0; n < 10; n++) {
          if (n === 4 + lateChunks) compensator.setVolumes([after]);
          const at = (i) => tone(i) * (i < 4 * CHUNK + offset ? before : after);
          const samples = Float32Array.from({ length: CHUNK }, (_, i) => at(n * CHUNK + i));
          compensator.pass({ samples, ageMs: 0 }, 40 * n, false, (chunk) => heard.push(...chunk.samples));
        }
        expect(heard.length).toBeGreaterThanOrEqual(9 * CHUNK);
        expect(heard.filter((sample, i) => Math.abs(sample - tone(i)) > 0.01).length).toBeLessThan(96);
        expect(largest(heard)).toBeLessThan(0.65);
      },
    ),
  );
});
