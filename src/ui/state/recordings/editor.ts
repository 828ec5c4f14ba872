import { extname } from 'node:path';
import { KrutError, toKrutError } from '../../../messages/errors.js';
import { formatClock, plural } from '../../../messages/text.js';
import { checkEdit } from '../../../pipeline/edit/check-edit.js';
import {
  isWhole,
  joinEdits,
  type Edit,
  type EditKey,
  type Stretch,
} from '../../../pipeline/edit/description.js';
import {
  itemsIn,
  stepSpeed,
  withItemMoved,
  withoutItem,
  withSpeed,
  withValue,
  withZoomsListed,
  type EditItem,
} from '../../../pipeline/edit/edit-items.js';
import { keptFrames } from '../../../pipeline/edit/time-map.js';
import { FrameTimes } from '../../../pipeline/files/frame-times.js';
import { timeOfFrame, type MediaFacts } from '../../../pipeline/files/media-facts.js';
import { isMovieName, isWav } from '../../../pipeline/files/output-choice.js';
import { clamp, formatRect } from '../../../screen-data/geometry.js';
import { formatExactClock } from '../../describe-recording.js';
import type { Messages } from '../messages.js';
import { BoxEditor, type BoxKey } from './box-editor.js';
import { EditHistory } from './edit-history.js';
import type { Transport } from './transport.js';

/** Of a zoom that is drawn with no range marked. */
const ZOOM_MS = 3000;
const IDLE_KEPT_MS = 1000;
const MOVE_MS = 250;

export const isEditable = (path: string): boolean => isMovieName(path) || isWav(path);

export function requireEditable(path: string): void {
  if (!isEditable(path))
    throw new KrutError(
      `A ${extname(path)} file cannot be edited or exported. Use the recording that it was made from.`,
    );
}

/** Why an edit cannot be applied to a recording, if it cannot. */
function misfitOf(edit: Edit, facts: MediaFacts): string | undefined {
  try {
    return void checkEdit(edit, FrameTimes.even(facts), facts.picture);
  } catch (error) {
    return toKrutError(error).message;
  }
}

/** The commands that change the chosen recording's edit. Each throws if it cannot be done. */
export class Editor {
  history: EditHistory | undefined;
  items: EditItem[] = [];
  chosen: EditItem | undefined;
  /** Why the edit, as its file has it, does not fit the recording. */
  #misfit: string | undefined;
  /** The edit that the player has. */
  #shown: Edit | undefined;
  /** The edit to which a redaction was just added, until the search has found something to follow. */
  #unchecked: Edit | undefined;
  /** The range whose speed was changed last, which has no item to be chosen while it is at the usual speed. */
  #spedUp: { stretch: Stretch; edit: Edit } | undefined;
  readonly #histories = new Map<string, EditHistory>();

  constructor(
    private readonly transport: Transport,
    private readonly messages: Messages,
  ) {
    transport.player.prependListener('opened', () => this.#show());
    transport.player.prependListener('changed', () => this.#listFoundZooms());
    transport.player.prependListener('changed', () => this.#takeBackFailedRedaction());
  }

  get fault(): string | undefined {
    return this.history?.fault ?? this.#misfit ?? this.transport.player.outcome?.fault;
  }

  /** Call it when the player has been given another recording. */
  load(path: string | undefined): void {
    this.history =
      path && isEditable(path) ? (this.#histories.get(path) ?? new EditHistory(path)) : undefined;
    if (this.history) this.#histories.set(path!, this.history);
    this.chosen = this.#shown = this.#misfit = undefined;
    this.reload();
  }

  reload(): void {
    this.history?.reload();
    this.#show();
  }

  /** The edit as its file has it now. Throws if that cannot be read. */
  current(): Edit {
    this.reload();
    if (this.history?.fault) throw new KrutError(this.history.fault);
    return this.history?.edit ?? {};
  }

  cut(): void {
    this.#change('cut', (edit, facts) => {
      const { marked, points, player } = this.transport;
      if (!marked)
        throw new KrutError('Mark the range to remove with i and o first. D deletes the whole file.');
      const next = withValue(edit, 'cut', marked);
      if (keptFrames(next, FrameTimes.even(facts)).length === 0)
        throw new KrutError('That would leave nothing. Mark a shorter range, or press D to delete the file.');
      const { first = 0, last = player.lastFrame } = points;
      player.cue(last < player.lastFrame ? last + 1 : first - 1);
      const [fromMs, toMs] = [timeOfFrame(facts, first), timeOfFrame(facts, last + 1)];
      const format = formatClock(fromMs) === formatClock(toMs) ? formatExactClock : formatClock;
      return [next, `Removed ${format(fromMs)} to ${format(toMs)}.`];
    });
  }

  /** Of the marked range, or else of the chosen speed, or else of the whole recording. */
  changeSpeed(direction: 1 | -1): void {
    this.#change('speed', (edit) => {
      const last = !this.chosen && this.#spedUp?.edit === edit ? this.#spedUp.stretch : {};
      const stretch: Stretch = this.transport.marked ?? (this.chosen?.key === 'speed' ? this.chosen : last);
      const same = edit.speed?.find(({ from, to }) => from === stretch.from && to === stretch.to);
      const factor = stepSpeed((same ?? edit.speed?.find(isWhole))?.factor ?? 1, direction);
      const what = isWhole(stretch) ? 'The whole recording' : 'That range';
      this.#spedUp = { stretch, edit: withSpeed(edit, stretch, factor) };
      return [this.#spedUp.edit, `${what} plays at ${factor}x.`];
    });
  }

  mute(): void {
    this.#change('mute', (edit, { sound }) => {
      if (!sound) throw new KrutError('It has no sound to mute.');
      const { marked } = this.transport;
      const whole = this.items.find((item) => item.key === 'mute' && isWhole(item));
      if (whole && !marked) return [withoutItem(edit, whole), 'The sound is back.'];
      return [withValue(edit, 'mute', marked ?? {}), marked ? 'Muted that range.' : 'Muted all of it.'];
    });
  }

  toggleSkipIdle(): void {
    this.#change('skipIdle', (edit) =>
      edit.skipIdle === undefined
        ? [{ ...edit, skipIdle: IDLE_KEPT_MS }, 'Still and silent stretches last a second at most.']
        : [joinEdits({}, { ...edit, skipIdle: undefined }), 'Waits are kept.'],
    );
  }

  findZooms(): void {
    this.#change('zoom', (edit, { picture }) => {
      if (!picture) throw new KrutError('It has no picture to zoom in on.');
      const zoom = [...(edit.zoom ?? []).filter((each) => each !== 'auto'), 'auto' as const];
      return [{ ...edit, zoom }, 'Looking for clicking and typing to zoom in on.'];
    });
  }

  /** Has `open` show a box for a new item, or for `item`, whose place it then takes. */
  drawBox(key: BoxKey, open: (editor: BoxEditor) => void, item?: EditItem): void {
    this.transport.watch((facts) => {
      const [{ player, marked }, history] = [this.transport, this.history];
      const edit = this.current();
      if (!facts.picture) throw new KrutError('It has no picture to draw on.');
      if (item?.at !== undefined) player.cue(FrameTimes.even(facts).frameAt(item.at));
      const at = Math.round(timeOfFrame(facts, player.frame + 0.5));
      const from = Math.ceil(timeOfFrame(facts, player.frame));
      const soon = { from, ...(from + ZOOM_MS < facts.durationMs && { to: from + ZOOM_MS }) };
      const when = item ?? { ...(marked ?? (key === 'zoom' ? soon : {})), at };
      this.messages.clear();
      const start = item?.box ?? (key === 'crop' ? edit.crop : undefined);
      open(
        new BoxEditor(key, facts.picture, start, player, (box) =>
          this.#change(key, (now) => {
            if (history !== this.history || (item && now !== edit))
              throw new KrutError('The recording or its edit has changed meanwhile. Draw the box again.');
            const next = withValue(item ? withoutItem(now, item) : now, key, { ...when, box });
            return [next, key === 'redact' ? 'That is hidden wherever it shows.' : `The ${key} is set.`];
          }),
        ),
      );
    });
  }

  /** Also goes to where it shows. */
  choose(item: EditItem | undefined): void {
    this.transport.watch((facts) => {
      this.chosen = item;
      const isZoom = item?.key === 'zoom' && item.to !== undefined;
      const ms = isZoom ? ((item.from ?? 0) + item.to!) / 2 : (item?.at ?? item?.from);
      if (ms !== undefined) this.transport.player.cue(FrameTimes.even(facts).frameAt(ms));
    });
  }

  chooseNext(step: number): void {
    const position = this.chosen ? this.items.indexOf(this.chosen) : step > 0 ? -1 : this.items.length;
    this.choose(this.items[clamp(position + step, 0, this.items.length - 1)]);
  }

  drop(): void {
    this.#change(undefined, (edit) => [
      withoutItem(edit, this.#chosenItem),
      `Dropped the ${this.#chosenItem.label}.`,
    ]);
  }

  move(direction: 1 | -1): void {
    this.#change(this.chosen?.key, (edit, { durationMs }) => {
      const item = this.#chosenItem;
      if (isWhole(item) || item.key === 'from' || item.key === 'to')
        throw new KrutError('It has no range of its own to move.');
      return [withItemMoved(edit, item, direction * MOVE_MS, durationMs), `Moved the ${item.label}.`];
    });
    this.choose(this.chosen);
  }

  /** A marked range is the latest step, so that goes first. */
  undo(): void {
    this.transport.watch(() =>
      this.transport.points.isSet
        ? (this.messages.clear(), this.transport.points.clear())
        : this.#step('undo', 'Undone. U redoes it.'),
    );
  }

  redo(): void {
    this.transport.watch(() => this.#step('redo', 'Redone.'));
  }

  #step(direction: 'undo' | 'redo', doneText: string): void {
    this.current();
    const isDone = this.history?.step(direction);
    this.#show();
    this.messages.show(isDone ? doneText : `There is nothing to ${direction}.`);
  }

  get #chosenItem(): EditItem {
    if (!this.chosen) throw new KrutError('Choose an edit with the up and down arrows first.');
    return this.chosen;
  }

  /** `make` returns the new edit and what to tell the user. The item of `key` that it added is then chosen. */
  #change(key: EditKey | undefined, make: (edit: Edit, facts: MediaFacts) => [Edit, string]): void {
    this.transport.watch((facts) => {
      const before = this.current();
      const [edit, text] = make(before, facts);
      // Dropping items is the way out of an edit file that does not fit.
      const misfit = key && misfitOf(edit, facts);
      if (misfit) throw new KrutError(misfit);
      const known = new Set(this.items.map(identityOf));
      this.history!.commit(edit);
      this.#unchecked = key === 'redact' ? edit : undefined;
      if (key !== 'crop' && key !== 'redact') this.transport.points.clear();
      this.#show();
      const added = this.items.filter((item) => item.key === key && !known.has(identityOf(item)));
      this.chosen = added.sort((a, b) => a.index - b.index).at(-1);
      this.messages.show(`${text} u undoes it.`, 'success');
    });
  }

  #show(): void {
    const [{ player }, edit] = [this.transport, this.history?.edit];
    if (edit === this.#shown && edit) return;
    [this.items, this.chosen] = [itemsIn(edit ?? {}), undefined];
    if (!edit || !player.facts?.durationMs) return;
    this.#shown = edit;
    this.#misfit = misfitOf(edit, player.facts);
    player.setEdit(this.#misfit ? {} : edit);
  }

  #takeBackFailedRedaction(): void {
    const [edit, { outcome, isOutcomeCurrent }] = [this.#unchecked, this.transport.player];
    if (!edit || edit !== this.history?.edit || !isOutcomeCurrent || !outcome?.fault) return;
    this.#unchecked = undefined;
    if (!outcome.fault.startsWith(`--redact ${formatRect(edit.redact!.at(-1)!.box)}@`)) return;
    try {
      this.history.step('undo');
      this.#show();
      this.messages.show(
        'That box holds no text to follow. Press R to draw it again, or b for a mask.',
        'error',
      );
    } catch (error) {
      this.messages.show(toKrutError(error).message, 'error');
    }
  }

  /** Once they are found, automatic zooms become items like any other. The result is the same, so nothing is saved. */
  #listFoundZooms(): void {
    const [{ history }, { outcome, isOutcomeCurrent }] = [this, this.transport.player];
    const isFound = outcome && isOutcomeCurrent && outcome.searched === undefined && !this.fault;
    if (!isFound || history?.edit !== this.#shown || !history?.edit.zoom?.includes('auto')) return;
    const count = outcome.zooms.length - history.edit.zoom.length + 1;
    history.edit = withZoomsListed(history.edit, outcome.zooms);
    this.#show();
    this.messages.show(
      count > 0
        ? `Found ${plural(count, 'zoom')}. Choose one with the arrows, to move or drop it.`
        : 'No clicking or typing stays in one place for long enough to zoom in on.',
      count > 0 ? 'success' : 'warning',
    );
  }
}

const identityOf = ({ key, label, from, to, at, box }: EditItem): string =>
  JSON.stringify([key, label, from, to, at, box]);
