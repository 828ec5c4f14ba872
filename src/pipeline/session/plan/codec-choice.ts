/* Which codec a recording uses, and the track format that follows from it. */
import { DEFAULT_CODEC } from '../../../config/options.js';
import type { Settings } from '../../../config/settings.js';
import { CODECS, pictureFormat, type CodecName } from '../../../formats/codecs/codecs.js';
import { CONTAINERS, type ContainerName } from '../../../formats/containers.js';
import { toKrutError, usageError } from '../../../messages/errors.js';
import { oneOf } from '../../../messages/text.js';
import { exportCopiesH264, isExportedName } from '../../files/container-choice.js';

/** Of the lossless codecs, the one whose work follows change. */
const INTERMEDIATE_CODEC = 'tscc';
const TRUE_COLOUR_DEPTH = 24;

export interface CodecChoice {
  codec: CodecName;
  depth: Settings['depth'];
  /**
   * `chosen` by flag, store or name; `preferred` by the caller, and so replaceable; `default` for want of either; or
   * the `intermediate` of an export.
   */
  codecOrigin: 'chosen' | 'preferred' | 'default' | 'intermediate';
}

type CodecSettings = Pick<Settings, 'codec' | 'depth' | 'chroma' | 'output'>;

const codecsThat = (test: (codec: CodecName) => boolean): CodecName[] =>
  (Object.keys(CODECS) as CodecName[]).filter(test);

const hasFullChroma = (codec: CodecName): boolean =>
  CODECS[codec].isLossless || CODECS[codec].hasChromaChoice === true;

/** Why this codec cannot record with these settings, or undefined if it can. */
function conflictOf(
  codec: CodecName,
  { depth, chroma }: CodecSettings,
  container: ContainerName,
): string | undefined {
  const { title, codecs } = CONTAINERS[container];
  if (codecs && !codecs.includes(codec))
    return `${title} files cannot hold ${codec}. Use --codec ${oneOf(codecs)}, or write an AVI file.`;
  if (chroma === 'full' && !hasFullChroma(codec))
    return `${codec} cannot record with --chroma full. Use --chroma half, or AVI with --codec ${oneOf(codecsThat(hasFullChroma))}.`;
  try {
    pictureFormat(codec, { width: 1, height: 1 }, depth);
    return undefined;
  } catch (error) {
    const others = codecsThat((each) => CODECS[each].depths.includes(depth!));
    return `--depth does not suit the codec: ${toKrutError(error).message} Or use --codec ${oneOf(others)}.`;
  }
}

const keepsEveryPixel = (codec: CodecName, depth = CODECS[codec].depths[0]): boolean =>
  CODECS[codec].isLossless && depth === TRUE_COLOUR_DEPTH;

/** `preferred` is taken if no codec is set and it suits the other settings. */
export function chooseCodec(
  settings: CodecSettings,
  container: ContainerName,
  preferred?: CodecName,
): CodecChoice {
  const { codec, depth, output = '' } = settings;
  if (CONTAINERS[container].hasVideo && isExportedName(output)) {
    // An export that encodes again would spend its bits on the first encoder's artefacts.
    const lossless = codec && keepsEveryPixel(codec, depth) ? codec : undefined;
    if (!lossless && exportCopiesH264(output))
      return { codec: 'h264', depth: undefined, codecOrigin: 'chosen' };
    return { codec: lossless ?? INTERMEDIATE_CODEC, depth: TRUE_COLOUR_DEPTH, codecOrigin: 'intermediate' };
  }
  if (!codec && preferred && !conflictOf(preferred, settings, container))
    return { codec: preferred, depth, codecOrigin: 'preferred' };
  const conflict = conflictOf(codec ?? DEFAULT_CODEC, settings, container);
  if (conflict) throw usageError(conflict);
  return { codec: codec ?? DEFAULT_CODEC, depth, codecOrigin: codec ? 'chosen' : 'default' };
}
