import { existsSync } from 'node:fs';
import { usageError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { recordingDraftPath } from '../../pipeline/files/drafts.js';
import { isSameFile } from '../../pipeline/files/links.js';
import {
  checkTarget,
  claimName,
  filesInTheWay,
  laterParts,
  partPath,
  RESERVE_BYTES,
  tryCreate,
  withExtension,
  type OpenFile,
  type Target,
} from '../../pipeline/files/names.js';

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
  #number = 1;

  constructor(
    private readonly target: Target,
    hasSidecar: boolean,
  ) {
    const { path, ifTaken } = target;
    const targets = hasSidecar ? [target, { ...target, path: sidecarOf(path) }] : [target];
    for (const each of targets) checkTarget(each, RESERVE_BYTES);
    if (hasSidecar && ifTaken === 'overwrite' && isSameFile(path, sidecarOf(path)))
      throw usageError(`${quoted(path)} and its WAV file are links to one file. Choose another name.`);
    const isDraft = ifTaken === 'overwrite' && targets.some((each) => filesInTheWay(each).length > 0);
    this.#ifTaken = isDraft ? 'number' : ifTaken;
    const file = claimName({ path: isDraft ? recordingDraftPath(path) : path, ifTaken: this.#ifTaken });
    this.first = this.#note(file, isDraft ? path : undefined);
  }

  next(): NewFile {
    const { path, finalPath } = this.first;
    let file: OpenFile | undefined;
    // Skip a part number whose name has been taken meanwhile, so that neither file is harmed.
    while (!file) file = tryCreate({ path: partPath(path, ++this.#number), ifTaken: this.#ifTaken });
    return this.#note(file, finalPath && partPath(finalPath, this.#number));
  }

  sidecar(part: NewFile): NewFile {
    const path = sidecarOf(part.path);
    const file = tryCreate({ path, ifTaken: this.#ifTaken }) ?? claimName({ path, ifTaken: 'number' });
    return this.#note(file, part.finalPath && sidecarOf(part.finalPath));
  }

  /** A file that is named like a later part of this recording, and is not one. */
  stalePart(): string | undefined {
    if (!this.target.hasParts) return undefined;
    const { path, finalPath = path } = this.first;
    return laterParts(finalPath).find((each) => !this.#made.has(each) && existsSync(each));
  }

  #note(file: OpenFile, finalPath: string | undefined): NewFile {
    this.#made.add(finalPath ?? file.path);
    return { ...file, finalPath };
  }
}
