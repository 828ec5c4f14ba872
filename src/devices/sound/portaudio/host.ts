/*
 * A child process that holds naudiodon, which prints from native code and installs a crash handler.
 * With no argument it writes the list of sources to descriptor 3. With one it records, and sends messages.
 */
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { toKrutError } from '../../../messages/errors.js';
import { monotonicMs } from '../../system/native/monotonic.js';
import { withUniqueNames } from './device-names.js';
import type { HostList, HostMessage, HostRequest } from './host-process.js';

const CHUNK_MS = 20;
const FLOAT = 1;

interface Device {
  id: number;
  name: string;
  hostAPIName: string;
  maxInputChannels: number;
  defaultSampleRate: number;
}

/** naudiodon is an optional dependency, so the build cannot rely on its type declarations. */
interface Naudiodon {
  getDevices(): Device[];
  getHostAPIs(): { defaultHostAPI: number; HostAPIs: { name: string; defaultInput: number }[] };
  AudioIO(options: { inOptions: object }): NodeJS.ReadableStream & { start(): void };
}

const load = (): Naudiodon => createRequire(import.meta.url)('naudiodon') as Naudiodon;

/** Windows lists each device once per host API. Only those of the default API are used. */
function inputsOf(library: Naudiodon): (Device & { isDefault: boolean })[] {
  const { defaultHostAPI, HostAPIs } = library.getHostAPIs();
  const system = HostAPIs[defaultHostAPI];
  const inputs = library
    .getDevices()
    .filter((device) => device.maxInputChannels > 0 && device.hostAPIName === system?.name);
  return withUniqueNames(inputs).map((device) => ({
    ...device,
    isDefault: device.id === system?.defaultInput,
  }));
}

function list(): HostList {
  let library;
  try {
    library = load();
  } catch {
    return 'not-built';
  }
  return inputsOf(library).map(({ name, isDefault, maxInputChannels }) => ({
    name,
    isDefault,
    channels: maxInputChannels,
  }));
}

const send = (message: HostMessage): unknown => process.send!(message, () => {});

function record({ name, sampleRate, channels }: HostRequest): void {
  const library = load();
  const device = inputsOf(library).find((each) => each.name === name);
  if (!device) throw new Error('it is not there');
  const channelCount = Math.min(channels, device.maxInputChannels);
  const framesPerBuffer = Math.round((sampleRate * CHUNK_MS) / 1000);
  const inOptions = {
    ...{ deviceId: device.id, sampleRate, channelCount, sampleFormat: FLOAT, framesPerBuffer },
    ...{ highwaterMark: framesPerBuffer * channelCount * 4, maxQueue: 100, closeOnError: false },
  };
  let stream;
  try {
    stream = library.AudioIO({ inOptions });
  } catch (error) {
    const rate =
      device.defaultSampleRate === sampleRate ? '' : `; its own --sample-rate is ${device.defaultSampleRate}`;
    throw new Error(toKrutError(error).message + rate, { cause: error });
  }
  stream.on('data', (bytes: Buffer) => {
    send({
      samples: new Float32Array(Uint8Array.from(bytes).buffer),
      inputs: channelCount,
      arrivedMs: monotonicMs(),
    });
  });
  stream.start();
  send('open');
}

if (process.argv[2] === undefined) writeFileSync(3, JSON.stringify(list()));
else {
  // A normal exit would hang on naudiodon's thread, which blocks reading the device.
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  try {
    record(JSON.parse(process.argv[2]) as HostRequest);
  } catch (error) {
    send({ fault: toKrutError(error).message });
  }
}
