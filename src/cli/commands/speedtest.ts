import { formatRate } from '../../messages/text.js';
import { testSpeed } from '../../pipeline/tools/speed-test.js';
import { formatSize } from '../../screen-data/geometry.js';
import { settingsFor, type Invocation } from '../invocation.js';
import { printJson, printLine, printTable, tell } from '../terminal.js';

const rounded = (value: number): number => Number(value.toPrecision(3));

export async function speedtest(invocation: Invocation): Promise<void> {
  const settings = await settingsFor(invocation, new AbortController().signal);
  tell('Timing this screen as it is now. Show on it what you mean to record.');
  const { method, area, fps, grabMs, codecs } = await testSpeed(settings, { onWait: tell });
  if (invocation.json) {
    const report = {
      width: area.width,
      height: area.height,
      fps,
      grabMs,
      codecs: codecs.map((each) => ({ ...each, encoder: undefined })),
    };
    return printJson(report);
  }
  printLine(`Grabbing ${formatSize(area)} by ${method} takes ${rounded(grabMs)} ms.`);
  printLine('');
  printTable([
    ['', 'when all changes', '', `MB per minute at ${formatRate(fps)} fps, without sound`],
    ['codec', 'encode', 'top fps', 'still    typing   all changes'],
    ...codecs.map(({ encoder, encodeMs, maxFps, megabytesPerMinute }) => [
      encoder,
      `${rounded(encodeMs)} ms`,
      String(Math.floor(maxFps) || rounded(maxFps)),
      Object.values(megabytesPerMinute)
        .map((value) => String(rounded(value)).padEnd(9))
        .join(''),
    ]),
  ]);
}
