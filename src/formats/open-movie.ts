import { readAvi } from './avi/avi-reader.js';
import { FormatError } from './format-error.js';
import type { ByteSource } from './io/byte-source.js';
import { readMov } from './mov/mov-reader.js';
import type { Movie } from './movie.js';
import { readWav } from './wav/wav-reader.js';

/** Reads the headers and indexes of an AVI, QuickTime or WAV file. */
export function openMovie(source: ByteSource): Movie {
  const start = source.read(0, 12).toString('latin1');
  if (/^RIFF.{4}AVI /s.test(start)) return readAvi(source);
  if (/^RIFF.{4}WAVE/s.test(start)) return readWav(source);
  if (/^.{4}(ftyp|moov|mdat|wide|free)/s.test(start)) return readMov(source);
  throw new FormatError('It is not an AVI, QuickTime or WAV file.');
}
