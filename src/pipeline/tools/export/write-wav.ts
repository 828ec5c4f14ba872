import { closeSync, openSync } from 'node:fs';
import { encodePcm } from '../../../formats/codecs/pcm.js';
import { FileSink } from '../../../formats/io/file-sink.js';
import { wavHeader } from '../../../formats/wav/wav-header.js';
import { editedSamples, soundPlanFor } from '../../edit/sound-renderer.js';
import { SampleReader } from '../../files/decoding/sample-reader.js';
import { yieldIfDue } from '../../files/decoding/time-slices.js';
import type { Job } from './job.js';

const SAMPLE_BITS = 16;

/** Writes one sound track of an export as 16-bit PCM, at its own rate and with its own channels. */
export async function writeWav(
  { footage: { clips }, edit, signal, onProgress }: Job,
  track: number,
  path: string,
): Promise<void> {
  const { sampleRate, channels } = clips[0]!.sounds[track]!;
  const plan = soundPlanFor(clips, track, edit, sampleRate);
  const blocks = plan.spans.at(-1)?.end ?? 0;
  const reader = new SampleReader(clips, track, { sampleRate, channels }, signal);
  const sink = new FileSink(openSync(path, 'w'));
  try {
    sink.append(wavHeader({ kind: 'audio', sampleRate, channels, sampleBits: SAMPLE_BITS }, blocks));
    let done = 0;
    for await (const samples of editedSamples(plan, reader, 0, blocks)) {
      const bytes = new Uint8Array((samples.length * SAMPLE_BITS) / 8);
      encodePcm(samples, SAMPLE_BITS, bytes);
      sink.append(bytes);
      onProgress((done += samples.length / channels) / blocks);
      await yieldIfDue(signal);
    }
    sink.flush();
  } finally {
    closeSync(sink.fd);
    await reader.close();
  }
}
