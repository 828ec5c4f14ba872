import fc from 'fast-check';
import { expect, test } from 'vitest';
import { avcSample } from '../../dist/formats/codecs/h264/avc-format.js';
import { Mp4Stream } from '../../dist/formats/mp4/mp4-stream.js';
import { ffmpeg } from '../support/media.js';
import {
  h264Frame,
  movieOf,
  pcmOf,
  sampled,
  samplesOf,
  SIGNALS,
  signalToNoise,
  STEREO,
  topBoxes,
  tracksOf,
} from '../support/mp4.js';

const MONO = { ...STEREO, sampleRate: 9000, channels: 1 };

/** The pieces that a reader gets, if the stream is taken after each slot for which `takes` is true. */
function streamOf(takes, audio) {
  const stream = new Mp4Stream(tracksOf(audio));
  const pieces = takes.flatMap((isTaken, slot) => {
    stream.addFrame(h264Frame(slot));
    const blocks = audio?.sampleRate / 30;
    if (audio) stream.addSound([pcmOf(SIGNALS.chord, audio, slot * blocks, blocks)]);
    return isTaken ? [{ slots: slot + 1, bytes: stream.take() }] : [];
  });
  stream.end();
  return [...pieces, { slots: takes.length, bytes: stream.take() }];
}

test('wherever a stream is taken, what has been sent is a movie with every frame so far', () => {
  fc.assert(
    fc.property(fc.array(fc.boolean(), { minLength: 1, maxLength: 24 }), fc.boolean(), (takes, hasSound) => {
      let sent = Buffer.alloc(0);
      for (const { slots, bytes } of streamOf(takes, hasSound ? MONO : undefined)) {
        sent = Buffer.concat([sent, bytes]);
        const [video] = movieOf(sent).tracks;
        const frames = Array.from({ length: slots }, (_, n) => h264Frame(n));
        expect(topBoxes(sent).join(' ')).toMatch(/^ftyp moov( moof mdat)+$/);
        // The fragments' default-base-is-moof is forbidden under any earlier brand.
        expect(sent.toString('latin1', 8, sent.readUInt32BE())).toMatch(/^iso5(?!.*(iso[m234]|avc1))/s);
        expect(samplesOf(video)).toEqual(frames.map(({ bytes }) => avcSample(bytes).toString('hex')));
        expect([...video].map(({ keyframe }) => keyframe)).toEqual(frames.map(({ keyframe }) => keyframe));
      }
    }),
    { numRuns: 20 },
  );
});

test('ffmpeg reads it from a pipe, with the sound at its time', () => {
  const pieces = streamOf(
    Array.from({ length: 15 }, (_, slot) => slot % 3 === 0),
    STEREO,
  );
  const output = ['-af', 'aresample=async=1:min_hard_comp=0.001:first_pts=0', '-f', 'f32le', '-'];
  const pcm = ffmpeg(['-copyts', '-i', '-', ...output], Buffer.concat(pieces.map(({ bytes }) => bytes)));
  const decoded = new Float32Array(new Uint8Array(pcm).buffer).filter((_, i) => i % 2 === 0);
  expect(signalToNoise(sampled(SIGNALS.chord, 48000, 0, 22_000), decoded)).toBeGreaterThan(20);
});
