import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS, mergeSettings } from '../../src/config/settings.js';
import { chooseContainer } from '../../src/pipeline/files/container-choice.js';
import { chooseCodec } from '../../src/pipeline/session/plan/codec-choice.js';

function codecFor(changes, preferred) {
  const settings = mergeSettings(DEFAULT_SETTINGS, changes);
  return chooseCodec(settings, chooseContainer(settings), preferred).codec;
}

test.each([
  [{}, 'mjpeg', 'h264'],
  [{ depth: 24 }, 'mjpeg', 'h264'],
  [{ codec: 'mjpeg' }, 'mjpeg', 'mjpeg'],
  [{ output: 'a.mov' }, 'mjpeg', 'mjpeg'],
  [{ format: 'mov' }, 'mjpeg', 'mjpeg'],
  [{ format: 'mov', output: 'a.avi' }, 'mjpeg', 'h264'],
  [{ chroma: 'full' }, 'mjpeg', 'mjpeg'],
  [{ chroma: 'full', codec: 'tscc' }, 'tscc', 'tscc'],
  [{ output: 'a.gif' }, 'tscc', 'tscc'],
  [{ output: 'a.WEBM', codec: 'h264' }, 'tscc', 'tscc'],
  [{ output: 'a.gif', codec: 'rle' }, 'tscc', 'tscc'],
  [{ output: 'a.mkv', codec: 'tscc' }, 'tscc', 'tscc'],
  [{ output: 'a.gif', codec: 'png' }, 'png', 'png'],
])('%j gives %s to a script and %s to the TUI', (changes, forScript, forTui) => {
  expect([codecFor(changes), codecFor(changes, 'h264')]).toEqual([forScript, forTui]);
});

test('a depth or chroma that the codec lacks is refused, with the codecs that have it', () => {
  expect(() => codecFor({ depth: 4 }, 'h264')).toThrow('Or use --codec raw.');
  expect(() => codecFor({ codec: 'h264', chroma: 'full' })).toThrow(
    /--chroma half, or AVI with --codec mjpeg, tscc/,
  );
});
