import { closeSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import { CONTAINERS, type ContainerName } from '../../formats/containers.js';
import type { RepairReport } from '../../formats/container.js';
import { FormatError } from '../../formats/format-error.js';
import { FileSource } from '../../formats/io/byte-source.js';
import { FileSink } from '../../formats/io/file-sink.js';
import { requireContainer } from '../../formats/open-movie.js';
import { KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { passEditOn } from '../edit/saved-masks.js';
import { writeWhole } from '../files/drafts.js';
import { checkIsNotInput, chooseTarget, withSuffix, type Target } from '../files/names.js';
import { needsRepair, openPlainFile } from '../files/reading.js';
import type { RecordedFile } from '../files/saved-files.js';
import { describeFile } from './media-file.js';
import { runSteps } from './run-steps.js';

export interface RepairOptions {
  /** By default beside the original, with `-repaired` in its name. */
  output?: string;
  overwrite?: boolean;
  onProgress?: (share: number) => void;
  signal?: AbortSignal;
}

export interface RepairedFile extends RepairReport {
  path: string;
  sizeBytes: number;
  /** Says that the original's masks do not apply to the copy. */
  editNotice?: string;
}

const explained = (error: unknown, path: string): unknown =>
  error instanceof FormatError ? new KrutError(`Cannot repair ${quoted(path)}. ${error.message}`) : error;

/** A repair that fails or is given up leaves no file. */
async function copyRepaired(
  path: string,
  targetFor: (container: ContainerName) => Target,
  { onProgress, signal }: RepairOptions,
): Promise<RepairedFile> {
  const fd = openPlainFile(path);
  try {
    const source = new FileSource(fd);
    const container = requireContainer(source);
    const repair = CONTAINERS[container].repair(source);
    const written = await writeWhole(targetFor(container), async (draft) => {
      const sink = new FileSink(openSync(draft, 'w'));
      try {
        const report = await runSteps(repair(sink), (share) => {
          if (signal?.aborted) throw new KrutError('The repair was cancelled. The original is as it was.');
          onProgress?.(share);
        });
        return { sizeBytes: sink.size, ...report };
      } catch (error) {
        throw explained(error, path);
      } finally {
        closeSync(sink.fd);
      }
    });
    return { path: written.path, ...written.result };
  } catch (error) {
    throw explained(error, path);
  } finally {
    closeSync(fd);
  }
}

/** Writes a repaired copy. The original is only ever read. */
export async function repairFile(path: string, options: RepairOptions = {}): Promise<RepairedFile> {
  const { output, overwrite = false } = options;
  const targetFor = (container: ContainerName): Target => {
    if (output === undefined)
      return { path: withSuffix(resolve(path), '-repaired'), ifTaken: overwrite ? 'overwrite' : 'number' };
    const target = chooseTarget({ output, overwrite, outputDir: undefined }, [`.${container}`]);
    checkIsNotInput(target, [path], 'the original, which is never written to');
    return target;
  };
  const repaired = await copyRepaired(path, targetFor, options);
  return { ...repaired, editNotice: passEditOn(path, repaired.path) };
}

/** For a file of this run whose writer died. It is replaced only by a complete copy. */
export async function finishInPlace(path: string): Promise<RecordedFile> {
  if (!needsRepair(path)) {
    const { sizeBytes, durationSeconds, tracks } = await describeFile(path);
    return { path, sizeBytes, durationMs: 1000 * durationSeconds, frames: tracks[0]?.frames?.total ?? 0 };
  }
  return copyRepaired(path, () => ({ path, ifTaken: 'overwrite' }), {});
}
