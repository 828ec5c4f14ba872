import { statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { parseValue } from '../../../config/settings.js';
import { byteSize } from '../../../config/values.js';
import { KrutError, toKrutError, usageError } from '../../../messages/errors.js';
import { oneOf } from '../../../messages/text.js';
import type { Edit, Stretch } from '../../../pipeline/edit/description.js';
import { isWav } from '../../../pipeline/files/output-choice.js';
import { copyFileToClipboard } from '../../../pipeline/tools/clipboard.js';
import { showInFolder } from '../../../pipeline/tools/desktop.js';
import type { ListedRecording } from '../../../pipeline/tools/recordings/folder.js';
import { exportName, type Delivery, type Exports } from '../exports.js';
import type { RecorderControls } from '../recorder-controls.js';
import { TextEntry } from '../text-entry.js';
import { isEditable, requireEditable, type Editor } from './editor.js';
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

export interface Preset {
  title: string;
  note: string;
  extension: string;
  maxBytes?: number;
}

const PRESETS: readonly Preset[] = [
  { title: 'MP4, at most 10 MB', note: 'for chats and issue trackers', extension: '.mp4', maxBytes: 10e6 },
  { title: 'MP4, at most 25 MB', note: 'where larger files are taken', extension: '.mp4', maxBytes: 25e6 },
  { title: 'MP4, any size', note: 'as sharp as the recording', extension: '.mp4' },
  {
    title: 'GIF, at most 10 MB',
    note: 'plays by itself in a README; no sound',
    extension: '.gif',
    maxBytes: 10e6,
  },
  { title: 'WebM, any size', note: 'needs ffmpeg', extension: '.webm' },
];

const DELIVERIES = {
  clipboard: (path) => copyFileToClipboard(path).then(() => 'It is on the clipboard, ready to paste.'),
  folder: (path) => showInFolder(path).then(() => 'Showing it in its folder.'),
} satisfies Record<string, Delivery>;

/** The choice of how a recording is sent. */
export interface SendMenu {
  title: string;
  presets: readonly Preset[];
  position: number;
  /** With the preset at `position`. */
  send(where: keyof typeof DELIVERIES): void;
}

function within(edit: Edit, { from = 0, to = Infinity }: Stretch): Edit {
  const end = Math.min(to, edit.to ?? Infinity);
  return { ...edit, from: Math.max(from, edit.from ?? 0), to: end < Infinity ? end : undefined };
}

/** Tells apart a file from any other that takes its name. */
function stampOf(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
}

/** Makes files of the chosen recording, always with its edit, and sends them. Each method throws if it cannot. */
export class ExportCommands {
  #lastRequest: string | undefined;
  #lastPreset = 0;
  /** What has been made for sending, so that it need not be made twice. */
  readonly #sent = new Map<string, { path: string; stamp: string | undefined }>();

  constructor(
    private readonly controls: RecorderControls,
    private readonly exports: Exports,
    private readonly list: RecordingList,
    private readonly transport: Transport,
    private readonly editor: Editor,
  ) {}

  /** The marked range, or else the whole edit. */
  save(row: ListedRecording): void {
    requireEditable(row.path);
    this.transport.whenOpen(({ picture }) => {
      if (this.transport.points.isSet || Object.keys(this.editor.current()).length > 0)
        this.#export(row, { extension: picture ? '.mp4' : '.wav' });
      else this.controls.messages.show('Mark a range with i and o, or make an edit, first.', 'warning');
    });
  }

  askToExport(row: ListedRecording): TextEntry {
    requireEditable(row.path);
    if (isWav(row.path)) throw new KrutError('It has no picture to export. To save it as edited, press s.');
    this.editor.current();
    const { exportFormat } = this.controls.settings;
    const label = this.transport.points.isSet ? 'export the range' : 'export';
    return new TextEntry(label, this.#lastRequest ?? exportFormat, EXPORT_REQUEST, (text) => {
      const { format, maxBytes } = parseExportRequest(text, exportFormat);
      this.#lastRequest = text;
      this.#export(row, { extension: `.${format}`, maxBytes });
    });
  }

  askToSend(row: ListedRecording): SendMenu {
    const isEdited = Object.keys(this.editor.current()).length > 0;
    const extension = extname(row.path).toLowerCase();
    const only = { title: extension.slice(1).toUpperCase(), note: 'its own format', extension };
    const presets = isEditable(row.path) && !isWav(row.path) ? PRESETS : [only];
    const what = this.transport.points.isSet && isEditable(row.path) ? 'the marked range of ' : '';
    this.transport.pause();
    const menu: SendMenu = {
      title: `${what}${basename(row.path)}${isEdited ? ', as edited' : ''}`,
      presets,
      position: Math.min(this.#lastPreset, presets.length - 1),
      send: (where) => {
        const [preset, deliver] = [presets[(this.#lastPreset = menu.position)]!, DELIVERIES[where]];
        if (isEditable(row.path)) this.#export(row, preset, deliver);
        else this.#deliver(row.path, deliver);
      },
    };
    return menu;
  }

  #export(
    row: ListedRecording,
    { extension, maxBytes }: Pick<Preset, 'extension' | 'maxBytes'>,
    deliver?: Delivery,
  ): void {
    this.transport.afterWaiting(() => {
      const { marked } = this.transport;
      if (this.editor.history?.recording !== row.path) throw new KrutError('That recording has gone.');
      const saved = this.editor.current();
      const edit = marked ? within(saved, marked) : saved;
      const key = JSON.stringify([versionOf(row), edit, extension, maxBytes]);
      const made = this.#sent.get(key);
      if (deliver && made && stampOf(made.path) === made.stamp) return this.#deliver(made.path, deliver);
      const path = exportName(row.path, saved, marked !== undefined, extension);
      // An MP4 file with no edit is exported too, since a pointer that was kept for later has yet to be drawn.
      const remember: Delivery | undefined =
        deliver && ((done) => (this.#sent.set(key, { path: done, stamp: stampOf(done) }), deliver(done)));
      void this.exports
        .export({ paths: row.parts, target: { path, ifTaken: 'number' }, maxBytes, edit }, remember)
        .then(() => this.list.refresh());
    });
  }

  #deliver(path: string, deliver: Delivery): void {
    const { messages } = this.controls;
    deliver(path).then(
      (text) => messages.show(`${basename(path)}: ${text}`, 'success'),
      (error: unknown) => messages.show(toKrutError(error).message, 'error'),
    );
  }
}
