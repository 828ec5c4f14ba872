import { toKrutError } from '../../messages/errors.js';
import type { Edit } from '../../pipeline/edit/description.js';
import type { Footage } from '../../pipeline/edit/footage.js';
import {
  analyse,
  NO_FINDINGS,
  resolveEdit,
  wantsActivity,
  type Findings,
  type ResolvedEdit,
} from '../../pipeline/edit/resolve.js';
import { guessSize } from '../../pipeline/edit/size-guess.js';
import type { Outcome } from '../../pipeline/edit/player-messages.js';

const PROGRESS_EVERY_MS = 250;

/** The parts of an edit that each take a search of the recording. The first finds only the pointer's path. */
function searchesOf(edit: Edit): Edit[] {
  const { from, to, crop, skipIdle, zoom, redact = [] } = edit;
  const auto = zoom?.includes('auto') ? { zoom: ['auto' as const], crop } : {};
  return [
    {},
    ...(wantsActivity(edit) ? [{ from, to, skipIdle, ...auto }] : []),
    ...redact.map((each) => ({ redact: [each] })),
  ];
}

/** The edit that is being previewed. It takes effect at once, and again when each search that it needs is done. */
export class LiveEdit {
  resolved: ResolvedEdit;
  #edit: Edit = {};
  #changes: Float32Array | undefined;
  readonly #found = new Map<string, Findings>();
  #search: { key: string; stop: AbortController; share: number } | undefined;
  #fault: string | undefined;

  constructor(
    private readonly footage: Footage,
    changes: Promise<Float32Array | undefined>,
    private readonly signal: AbortSignal,
    private readonly onOutcome: (outcome: Outcome) => void,
  ) {
    this.resolved = resolveEdit({}, NO_FINDINGS, footage);
    void changes.then((measured) => ((this.#changes = measured), this.#tell()));
  }

  set(edit: Edit): void {
    [this.#edit, this.#fault] = [edit, undefined];
    this.#update();
  }

  #update(): void {
    const searches = searchesOf(this.#edit);
    const results = searches.map((search) => this.#found.get(JSON.stringify(search)));
    const known = results.filter((result) => result !== undefined);
    // Until a redaction has been searched for, its box is covered where it was drawn.
    const boxes = searches.flatMap(({ redact = [] }, i) => (results[i] ? [] : redact));
    const mask = [...(this.#edit.mask ?? []), ...boxes.map(({ box }) => ({ box }))];
    const findings = {
      pointer: results[0]?.pointer ?? [],
      idle: known.flatMap(({ idle }) => idle),
      zooms: known.flatMap(({ zooms }) => zooms),
      redacted: known.flatMap(({ redacted }) => redacted),
    };
    this.resolved = resolveEdit({ ...this.#edit, mask }, findings, this.footage);
    this.#searchFor(this.#fault ? undefined : searches.find((_, i) => !results[i]));
    this.#tell();
  }

  #searchFor(edit: Edit | undefined): void {
    const key = edit && JSON.stringify(edit);
    if (key === this.#search?.key) return;
    this.#search?.stop.abort();
    this.#search = undefined;
    if (!edit || !key) return;
    const search = (this.#search = { key, stop: new AbortController(), share: 0 });
    const signal = AbortSignal.any([this.signal, search.stop.signal]);
    let toldMs = performance.now();
    const onFrame = (frame: number): void => {
      if (performance.now() - toldMs < PROGRESS_EVERY_MS) return;
      [toldMs, search.share] = [performance.now(), frame / this.footage.times.count];
      this.#tell();
    };
    void analyse(edit, this.footage, signal, onFrame)
      .then(
        (findings) => this.#found.set(key, findings),
        (error: unknown) => signal.aborted || (this.#fault = toKrutError(error).message),
      )
      .then(() => signal.aborted || this.#update());
  }

  #tell(): void {
    const { segments, zooms } = this.resolved;
    const isSearching = searchesOf(this.#edit).length > 1 && this.#search !== undefined;
    this.onOutcome({
      ...{ segments, zooms, fault: this.#fault },
      sizeBytes: this.#changes && guessSize(this.#edit, this.resolved, this.footage, this.#changes),
      searched: isSearching ? this.#search!.share : undefined,
    });
  }
}
