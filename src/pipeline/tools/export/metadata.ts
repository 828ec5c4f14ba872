/* The ffmpeg arguments that give an export its chapters and the names of its sound tracks. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Chapter } from '../../../formats/chapters.js';

/** A lone track has no name. */
export const soundTrackArgs = (names: readonly (string | undefined)[]): string[] =>
  (names.length > 1 ? names : []).flatMap((name, i) => [
    ...[`-disposition:a:${i}`, i === 0 ? 'default' : '0'],
    ...(name === undefined ? [] : [`-metadata:s:a:${i}`, `title=${name}`]),
  ]);

/** ffmpeg joins a line that ends in a backslash to the next, even if that backslash is escaped. */
const needsArgument = (title: string): boolean => title.endsWith('\\');

const escaped = (title: string): string => title.replace(/[=;#\\\r\n]/g, '\\$&');

/** Writes the chapters into `folder` as ffmetadata. The arguments must follow those of the other inputs. */
export function chapterArgs(
  chapters: readonly Chapter[],
  lengthMs: number,
  folder: string,
  inputCount: number,
): string[] {
  // Otherwise ffmpeg would copy those of an input.
  if (chapters.length === 0) return ['-map_chapters', '-1'];
  const endMs = Math.max(Math.floor(lengthMs), chapters.length);
  const sections = chapters.map(
    ({ startMs, title }, i) =>
      `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${startMs}\nEND=${chapters[i + 1]?.startMs ?? endMs}\n` +
      `title=${needsArgument(title) ? '' : escaped(title)}\n`,
  );
  const path = join(folder, 'chapters');
  writeFileSync(path, `;FFMETADATA1\n${sections.join('')}`);
  const titles = chapters.flatMap(({ title }, i) =>
    needsArgument(title) ? [`-metadata:c:${i}`, `title=${title}`] : [],
  );
  return ['-f', 'ffmetadata', '-i', `file:${path}`, '-map_chapters', String(inputCount), ...titles];
}
