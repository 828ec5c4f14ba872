/*
 * A child process that holds node-web-audio-api, which prints from native code and aborts on some faults of a device.
 * With no argument it writes the list of sources to descriptor 3. With one it records, and sends messages.
 */
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { monotonicMs } from '../../system/native/monotonic.js';
import { isLoopback, withUniqueNames } from './device-names.js';
import { DEFAULT_INPUT, type HostMessage, type HostRequest } from './sound-host.js';
import { UnderrunFilter } from './underruns.js';
import type { HostList } from './web-audio.js';

const CHUNK_FRAMES = 1024;
/** The library queues ten buffers. Shorter ones overflow on a busy machine, and longer ones make the sound late. */
const BUFFER_SECONDS = 0.01;
/** The library does not tell how many inputs a device has. So this many are taken, and those that have sound count. */
const MAX_INPUTS = 16;

interface AudioNode {
  channelInterpretation: string;
  connect(to: AudioNode): AudioNode;
  onaudioprocess(event: { inputBuffer: { getChannelData(channel: number): Float32Array } }): void;
}

/** It is an optional dependency, so the build cannot rely on its type declarations. */
interface WebAudio {
  mediaDevices: {
    enumerateDevices(): Promise<{ kind: string; label: string; deviceId: string }[]>;
    getUserMedia(constraints: object): Promise<object>;
  };
  AudioContext: new (options: object) => {
    destination: AudioNode;
    createMediaStreamSource(stream: object): AudioNode;
    createScriptProcessor(frames: number, inputs: number, outputs: number): AudioNode;
  };
}

const load = (): WebAudio => createRequire(import.meta.url)('node-web-audio-api') as WebAudio;
const firstLine = (error: unknown): string => (error as Error).message.split('\n')[0]!;

const inputsOf = async ({ mediaDevices }: WebAudio): Promise<{ name: string; deviceId: string }[]> =>
  (await mediaDevices.enumerateDevices()).flatMap(({ kind, label, deviceId }) =>
    kind === 'audioinput' ? [{ name: label, deviceId }] : [],
  );

async function list(): Promise<HostList> {
  let library;
  try {
    library = load();
  } catch (error) {
    return { loadFault: firstLine(error) };
  }
  return (await inputsOf(library)).map(({ name }) => name);
}

const send = (message: HostMessage): unknown => process.send!(message, () => {});

/** The graph must stay referenced for as long as it runs. */
const graph: unknown[] = [];

async function record({ name, sampleRate, input = 1 }: HostRequest): Promise<void> {
  const library = load();
  const device =
    name === DEFAULT_INPUT ? {} : withUniqueNames(await inputsOf(library)).find((each) => each.name === name);
  if (!device) throw new Error('it is not there');
  const context = new library.AudioContext({ sampleRate, sinkId: { type: 'none' } });
  const stream = await library.mediaDevices.getUserMedia({
    audio: { ...device, sampleRate, latency: BUFFER_SECONDS },
  });
  const most = Math.max(MAX_INPUTS, input);
  const [source, tap] = [
    context.createMediaStreamSource(stream),
    context.createScriptProcessor(CHUNK_FRAMES, most, 1),
  ];
  tap.channelInterpretation = 'discrete';
  let inputs = isLoopback(name) ? 2 : input;
  const underruns = new UnderrunFilter();
  tap.onaudioprocess = ({ inputBuffer }) => {
    const arrivedMs = monotonicMs();
    const channels = Array.from({ length: most }, (_, channel) => inputBuffer.getChannelData(channel));
    inputs = Math.max(inputs, 1 + channels.findLastIndex((each) => each[0] !== 0 || each.at(-1) !== 0));
    const samples = underruns.pass(channels.slice(0, inputs));
    if (samples.length > 0) send({ samples, inputs, arrivedMs });
  };
  source.connect(tap).connect(context.destination);
  graph.push(context, stream, source, tap);
}

if (process.argv[2] === undefined) writeFileSync(3, JSON.stringify(await list()));
else {
  // A normal exit would wait for the library's threads.
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  await record(JSON.parse(process.argv[2]) as HostRequest).catch((error: unknown) =>
    send({ fault: firstLine(error) }),
  );
}
