import { basename, extname } from 'node:path';
import { parseValue } from '../../../config/settings.js';
import { byteSize } from '../../../config/values.js';
import { KrutError, toKrutError, usageError } from '../../../messages/errors.js';
import { formatBytes, oneOf, plural, quoted } from '../../../messages/text.js';
import { Journal } from '../../../pipeline/files/journal.js';
import { withExtension, withSuffix } from '../../../pipeline/files/names.js';
import { isMovieName } from '../../../pipeline/files/output-choice.js';
import { openFile } from '../../../pipeline/tools/desktop.js';
import { deleteRecording, type ListedRecording } from '../../../pipeline/tools/recordings/folder.js';
import { planRename, renameFiles, stemOf } from '../../../pipeline/tools/recordings/rename.js';
import type { Exports } from '../exports.js';
import type { RecorderControls } from '../recorder-controls.js';
import { TextEntry } from '../text-entry.js';
import { versionOf, type RecordingList } from './recording-list.js';
import type { Transport } from './transport.js';

const FORMATS = ['mp4', 'webm', 'gif', 'mkv'];
const sizeLimit = byteSize(1e3, 200e9);

const EXPORT_REQUEST = `${oneOf(FORMATS)}, and any size limit, like gif 10MB`;

/** Reads `gif`, `10MB`, or both in either order. */
export function parseExportRequest(
  text: string,
  defaultFormat: string,
): { format: string; maxBytes?: number } {
  const words = text.trim().split(/\s+/);
  const formatOf = (word: string) =>
    FORMATS.find((format) => format === word.toLowerCase().replace(/^\.|,$/g, ''));
  const [format = defaultFormat, ...others] = words.flatMap((word) => formatOf(word) ?? []);
  const limit = words.filter((word) => !formatOf(word)).join(' ');
  if (others.length > 0 || /^[^\d.]/.test(limit)) throw usageError(`Type ${EXPORT_REQUEST}.`);
  return { format, maxBytes: limit ? parseValue(sizeLimit, limit, 'The size limit') : undefined };
}

const nameOf = ({ path }: ListedRecording): string => quoted(basename(path));
const isWav = (path: string): boolean => extname(path).toLowerCase() === '.wav';

/** What can be done to the files of the chosen recording. Each method throws if it cannot be. */
export class FileCommands {
  #lastRequest: string | undefined;

  constructor(
    private readonly controls: RecorderControls,
    private readonly exports: Exports,
    private readonly list: RecordingList,
    private readonly transport: Transport,
  ) {}

  get canExport(): boolean {
    return this.list.selected !== undefined && isMovieName(this.list.selected.path);
  }

  /** Returns the chosen recording. */
  requireFinished(): ListedRecording {
    return this.#checkFinished(this.#chosen);
  }

  open(): void {
    const { path } = this.#chosen;
    this.transport.pause();
    this.controls.messages.show(`Opening ${basename(path)}`);
    openFile(path, (error) => this.controls.messages.show(error.message, 'error'));
  }

  saveCut(): void {
    const row = this.#exportable;
    this.transport.whenOpen(({ picture }) => {
      if (this.transport.points.isSet) this.#export(row, picture ? '.mp4' : '.wav');
      else this.controls.messages.show('Set an in point with i, or an out point with o, first.', 'warning');
    });
  }

  askToExport(): TextEntry {
    const row = this.#exportable;
    if (isWav(row.path)) throw new KrutError('It has no picture to export. To shorten it, use i, o and s.');
    const { exportFormat } = this.controls.settings;
    const label = this.transport.points.isSet ? 'export the cut' : 'export';
    return new TextEntry(label, this.#lastRequest ?? exportFormat, EXPORT_REQUEST, (text) => {
      const { format, maxBytes } = parseExportRequest(text, exportFormat);
      this.#lastRequest = text;
      this.#export(row, `.${format}`, maxBytes);
    });
  }

  async repair(): Promise<void> {
    await this.#unchanged(this.requireFinished());
    this.transport.whenOpen(({ cutOffPaths }) => {
      if (cutOffPaths.length === 0)
        return this.controls.messages.show('It is not cut off, so there is nothing to repair.');
      void this.exports.repair(cutOffPaths).then((isRepaired) => {
        for (const file of isRepaired ? new Journal().cutOffFiles() : [])
          if (cutOffPaths.includes(file.path)) file.forget();
        return this.list.refresh();
      });
    });
  }

  askToRename(): TextEntry {
    const row = this.#checkUnused(this.requireFinished());
    return new TextEntry('rename', stemOf(row.path), 'a new name', (text) => {
      const plan = planRename(row, text);
      if (plan.size > 0)
        this.#rename(row, plan).catch((error: unknown) =>
          this.controls.messages.show(toKrutError(error).message, 'error'),
        );
    });
  }

  askToDelete(): { question: string; confirm: () => Promise<void> } {
    const row = this.#checkUnused(this.requireFinished());
    const [parts, sidecars] = [row.parts.length - 1, row.paths.length - row.parts.length];
    const others = [parts > 0 && plural(parts, 'later part'), sidecars > 0 && plural(sidecars, 'WAV file')];
    const company = others.filter(Boolean).join(' and ');
    this.transport.pause();
    return {
      question: `Delete ${nameOf(row)}${company && ` with ${company}`} (${formatBytes(row.sizeBytes)}) for good? Press y to delete it, or n to keep it.`,
      confirm: () => this.#delete(row),
    };
  }

  get #chosen(): ListedRecording {
    if (!this.list.selected) throw new KrutError('There is no recording to do that with.');
    return this.list.selected;
  }

  get #exportable(): ListedRecording {
    const row = this.requireFinished();
    if (isMovieName(row.path) || isWav(row.path)) return row;
    throw new KrutError(
      `A ${extname(row.path)} file cannot be cut or exported. Use the recording that it was made from.`,
    );
  }

  #checkFinished(row: ListedRecording): ListedRecording {
    if (row.isLive) throw new KrutError(`${nameOf(row)} is being recorded. Stop the recording first.`);
    return row;
  }

  #checkUnused(row: ListedRecording): ListedRecording {
    if (row.paths.some((path) => this.exports.isReading(path)))
      throw new KrutError(`A copy of ${nameOf(row)} is being made. Wait, or press e to cancel that.`);
    return row;
  }

  /** A question may have stood for a long time, so the folder is read again before anything is changed. */
  async #unchanged(row: ListedRecording): Promise<void> {
    await this.list.refresh();
    const now = this.list.rows.find(({ path }) => path === row.path);
    if (!now) throw new KrutError(`${nameOf(row)} has gone.`);
    if (versionOf(this.#checkUnused(this.#checkFinished(now))) !== versionOf(row))
      throw new KrutError(`${nameOf(row)} has changed meanwhile, so it was left as it is. Try again.`);
  }

  #export({ path, parts }: ListedRecording, extension: string, maxBytes?: number): void {
    this.transport.withCut((cut) => {
      const named = withExtension(withSuffix(path, cut ? '-cut' : ''), extension);
      const target = { path: named, ifTaken: 'number' } as const;
      this.exports.export({
        paths: parts,
        target,
        maxBytes,
        edit: cut && { from: cut.fromMs, to: cut.toMs },
      });
      void this.exports.settled().then(() => this.list.refresh());
    });
  }

  async #rename(row: ListedRecording, plan: Map<string, string>): Promise<void> {
    await this.#unchanged(row);
    renameFiles(plan);
    const path = plan.get(row.path)!;
    this.controls.files.rename(plan);
    await this.list.refresh(this.list.selected?.path === row.path ? path : undefined);
    this.controls.messages.show(`Renamed to ${basename(path)}`, 'success');
  }

  async #delete(row: ListedRecording): Promise<void> {
    await this.#unchanged(row);
    await deleteRecording(row).finally(() => this.list.refresh());
    this.controls.files.remove(row.paths);
    this.controls.messages.show(`Deleted ${basename(row.path)}`, 'success');
  }
}
