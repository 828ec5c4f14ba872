import { existsSync } from 'node:fs';
import { usageError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { recordingDraftPath } from '../../pipeline/files/drafts.js';
import { isSameFile } from '../../pipeline/files/links.js';
import {
  checkTarget,
  claimName,
  partPath,
  RESERVE_BYTES,
  tryCreate,
  withExtension,
  type OpenFile,
  type Target,
} from '../../pipeline/files/names.js';
import { recordingIdOf, withLaterParts } from '../../pipeline/files/parts.js';

export interface NewFile extends OpenFile {
  /** For a draft: the name that it is to get. */
  finalPath?: string;
}

const sidecarOf = (path: string): string => withExtension(path, '.wav');

/**
 * Names and creates the files of one recording, and never touches one that exists. If any is to be replaced, the
 * whole recording is made of drafts, so that one that is killed is never a mix of old and new parts.
 */
export class PartNames {
  readonly first: NewFile;
  readonly #ifTaken: Target['ifTaken'];
  readonly #made = new Set<string>();
  /** The id of the recording that is replaced. Of the files named like parts, only those with it are replaced too. */
  readonly #oldId: string | undefined;
  #number = 1;

  constructor(target: Target, hasSidecar: boolean) {
    const { path, ifTaken } = target;
    const targets = hasSidecar ? [target, { ...target, path: sidecarOf(path) }] : [target];
    for (const each of targets) checkTarget(each, RESERVE_BYTES);
    if (hasSidecar && ifTaken === 'overwrite' && isSameFile(path, sidecarOf(path)))
      throw usageError(`${quoted(path)} and its WAV file are links to one file. Choose another name.`);
    const isDraft = ifTaken === 'overwrite' && targets.some((each) => existsSync(each.path));
    this.#oldId = isDraft ? recordingIdOf(path) : undefined;
    if (isDraft) for (const part of withLaterParts(path)) checkTarget({ path: part, ifTaken });
    this.#ifTaken = isDraft ? 'number' : ifTaken;
    const file = claimName({ path: isDraft ? recordingDraftPath(path) : path, ifTaken: this.#ifTaken });
    this.first = this.#note(file, isDraft ? path : undefined);
  }

  next(): NewFile {
    const { path, finalPath } = this.first;
    let file: OpenFile | undefined;
    // Skip a part number that another file has, so that neither is harmed.
    while (!file)
      if (this.#isFree(partPath(finalPath ?? path, ++this.#number)))
        file = tryCreate({ path: partPath(path, this.#number), ifTaken: this.#ifTaken });
    return this.#note(file, finalPath && partPath(finalPath, this.#number));
  }

  sidecar(part: NewFile): NewFile {
    const path = sidecarOf(part.path);
    const wanted = part.finalPath && sidecarOf(part.finalPath);
    // Only the first WAV file was named by the user.
    const isOthers = wanted !== undefined && part !== this.first && !this.#isFree(wanted);
    const file = tryCreate({ path, ifTaken: this.#ifTaken }) ?? claimName({ path, ifTaken: 'number' });
    return this.#note(file, isOthers ? undefined : wanted);
  }

  /** A file whose name continues this recording's numbers, but that is no part of it. */
  stalePart(): string | undefined {
    const { path, finalPath = path } = this.first;
    return Array.from({ length: this.#number }, (_, i) => partPath(finalPath, i + 2)).find(
      (each) => !this.#made.has(each) && !this.#isFree(each),
    );
  }

  #isFree(path: string): boolean {
    return !existsSync(path) || (this.#oldId !== undefined && recordingIdOf(path) === this.#oldId);
  }

  #note(file: OpenFile, finalPath: string | undefined): NewFile {
    this.#made.add(finalPath ?? file.path);
    return { ...file, finalPath };
  }
}
