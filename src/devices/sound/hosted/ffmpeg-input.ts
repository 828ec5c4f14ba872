/* Sound by ffmpeg's own device: AVFoundation on macOS, and ALSA's default input on Linux. */
import { spawnSync } from 'node:child_process';
import { LIST_DEVICES, parseAvfoundationList } from '../../camera/avfoundation.js';
import { requireFfmpegDevice, startFfmpeg } from '../../system/ffmpeg/ffmpeg.js';
import { monotonicMs } from '../../system/native/monotonic.js';
import { killWithUs } from '../../system/processes/orphan-guard.js';
import { withUniqueNames } from './device-names.js';
import { DEFAULT_INPUT, sourcesNamed, type SoundHost } from './sound-host.js';

const LIST_TIMEOUT_MS = 20_000;
const isMac = (): boolean => process.platform === 'darwin';

function listed(): { name: string; index: string }[] {
  const options = { encoding: 'utf8', timeout: LIST_TIMEOUT_MS, killSignal: 'SIGKILL' } as const;
  return parseAvfoundationList(
    spawnSync('ffmpeg', ['-nostdin', '-hide_banner', ...LIST_DEVICES], options).stderr,
    'audio',
  );
}

function inputOf(name: string): string[] {
  if (!isMac()) return ['-f', 'alsa', '-i', name];
  // ffmpeg would cut a name at a colon, and take one that only begins alike. No device has this number.
  const index =
    name === DEFAULT_INPUT
      ? name
      : (withUniqueNames(listed()).find((each) => each.name === name)?.index ?? 999);
  return ['-f', 'avfoundation', '-i', `none:${index}`];
}

export const ffmpegInput: SoundHost = {
  list() {
    requireFfmpegDevice('--audio-backend ffmpeg', isMac() ? 'avfoundation' : 'alsa');
    return sourcesNamed(isMac() ? listed().map(({ name }) => name) : [DEFAULT_INPUT]);
  },
  start({ name, sampleRate, channels, input }, onMessage) {
    const layout = input === undefined ? ['-ac', channels] : ['-af', `pan=mono|c0=c${input - 1}`];
    const inputs = input === undefined ? channels : 1;
    const output = [...layout, '-ar', sampleRate, '-flush_packets', 1, '-f', 'f32le', 'pipe:1'];
    const { process: child, ended } = startFfmpeg(['-probesize', 32, ...inputOf(name), ...output]);
    killWithUs(child);
    let rest = Buffer.alloc(0);
    child.stdout.on('data', (data: Buffer) => {
      const bytes = Buffer.concat([rest, data]);
      const whole = bytes.length - (bytes.length % (4 * inputs));
      rest = bytes.subarray(whole);
      onMessage({
        samples: new Float32Array(new Uint8Array(bytes.subarray(0, whole)).buffer),
        inputs,
        arrivedMs: monotonicMs(),
      });
    });
    void ended.then((cause) => onMessage({ fault: cause ?? 'ffmpeg ended' }));
    return child;
  },
};
