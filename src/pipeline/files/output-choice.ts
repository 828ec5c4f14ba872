/* The one decision on which container and codec a recording gets. It is pure. */
import { extname } from 'node:path';
import type { OptionKey } from '../../config/options.js';
import type { Settings } from '../../config/settings.js';
import { CODECS, type CodecName } from '../../formats/codecs/codecs.js';
import {
  CONTAINER_NAMES,
  containerOfPath,
  CONTAINERS,
  type ContainerName,
} from '../../formats/containers.js';
import { usageError } from '../../messages/errors.js';
import { oneOf } from '../../messages/text.js';

const TRUE_COLOUR_DEPTH = 24;
const CODEC_NAMES = Object.keys(CODECS) as CodecName[];

interface ExportedKind {
  title: string;
  /** An export that encodes would spend its bits on a first encoder's artefacts, so it starts from a lossless codec. */
  recordedAs: CodecName;
  /** What `--codec` may name. */
  codecs: readonly CodecName[];
}

/** A recording under such a name is made as AVI, and exported when it stops. */
const EXPORTED = {
  '.webm': { title: 'WebM', recordedAs: 'tscc', codecs: [] },
  '.mkv': { title: 'Matroska', recordedAs: 'h264', codecs: ['h264'] },
  '.gif': { title: 'GIF', recordedAs: 'tscc', codecs: ['tscc', 'png', 'raw'] },
} satisfies Record<string, ExportedKind>;

export type ExportedExtension = keyof typeof EXPORTED;
export const EXPORTED_EXTENSIONS = Object.keys(EXPORTED) as ExportedExtension[];

export type OutputSettings = Pick<Settings, 'video' | 'format' | 'output' | 'codec' | 'depth' | 'chroma'>;

export interface Output extends Pick<Settings, 'codec' | 'depth' | 'chroma'> {
  /** What is written while recording. */
  container: ContainerName;
  /** What that is turned into when it stops. */
  exportAs: ExportedExtension | undefined;
  isPipe: boolean;
  /** What the user gets, for messages: "MP4 files", or "A stream". */
  title: string;
  /** A sentence for each stored setting that gave way. */
  notes: string[];
}

const exportedExtension = (path: string): ExportedExtension | undefined =>
  EXPORTED_EXTENSIONS.find((each) => each === extname(path).toLowerCase());

/** The extensions that `-o` may have. The first is that of `container`, for a name without one. */
export function extensionsFor(container: ContainerName): string[] {
  if (!CONTAINERS[container].hasVideo) return [`.${container}`];
  return [...new Set([container, ...CONTAINER_NAMES])].map((name) => `.${name}`).concat(EXPORTED_EXTENSIONS);
}

/** Whether a file of this name holds pictures that `export` can read. */
export function isMovieName(path: string): boolean {
  const name = containerOfPath(path);
  return name !== undefined && CONTAINERS[name].hasVideo;
}

export const isMediaName = (path: string): boolean =>
  (containerOfPath(path) ?? exportedExtension(path)) !== undefined;

const holds = (container: ContainerName, codec: CodecName): boolean =>
  CONTAINERS[container].hasVideo && (CONTAINERS[container].codecs?.includes(codec) ?? true);

const hasFullChroma = (codec: CodecName): boolean =>
  CODECS[codec].isLossless || CODECS[codec].hasChromaChoice === true;

type Destination = Pick<Output, 'container' | 'exportAs' | 'title'> & { isAskedFor: boolean };

/** The name overrules `--format`. `isAskedFor` is false if only a stored setting or the default chose it. */
function chooseDestination(
  { video, format, output = '' }: OutputSettings,
  isFormatFlag: boolean,
  isPipe: boolean,
): Destination {
  const plain = (container: ContainerName, isAskedFor: boolean): Destination => ({
    container,
    exportAs: undefined,
    title: `${CONTAINERS[container].title} files`,
    isAskedFor,
  });
  const exportAs = exportedExtension(output);
  if (isPipe) return { ...plain('mp4', true), title: 'MP4 streams' };
  if (!video) return plain('wav', true);
  if (exportAs)
    return { container: 'avi', exportAs, title: `${EXPORTED[exportAs].title} files`, isAskedFor: true };
  const named = containerOfPath(output);
  return named ? plain(named, true) : plain(format, isFormatFlag);
}

/**
 * Where two settings cannot both hold, a flag beats one that is stored, which gives way with a note. Otherwise it
 * throws. `isFlag` tells the options that were given for this run.
 */
export function chooseOutput(
  settings: OutputSettings,
  isFlag: (key: OptionKey) => boolean,
  isPipe = false,
): Output {
  const { isAskedFor, ...destination } = chooseDestination(settings, isFlag('format'), isPipe);
  const { codec, depth, chroma } = settings;
  const output: Output = { ...destination, isPipe, codec, depth, chroma, notes: [] };
  const { container, exportAs, title } = output;
  if (isFlag('format') && settings.video && (exportAs ?? `.${container}`) !== `.${settings.format}`)
    throw usageError(
      `--format ${settings.format} does not agree with ${isPipe ? 'a stream, which is MP4' : `the name's ${exportAs ?? `.${container}`}`}. Give only one of them.`,
    );
  if (!CONTAINERS[container].hasVideo) return { ...output, depth: undefined };

  const exported: ExportedKind | undefined = exportAs && EXPORTED[exportAs];
  if (!(exported ? exported.codecs.includes(codec) : holds(container, codec))) {
    const own = exported?.codecs ?? CONTAINERS[container].codecs!;
    const others = CONTAINER_NAMES.filter((name) => holds(name, codec)).map(
      (name) => `${CONTAINERS[name].title} (.${name})`,
    );
    if (isFlag('codec') === isAskedFor) {
      const remedy = own.length > 0 ? `use --codec ${oneOf(own)}` : 'leave out --codec';
      throw usageError(`${title} cannot hold ${codec}. Record to ${oneOf(others)}, or ${remedy}.`);
    }
    if (isAskedFor) {
      Object.assign(output, {
        codec: exported?.recordedAs ?? own[0],
        depth: isFlag('depth') ? depth : undefined,
      });
      if (!exported || exported.recordedAs === 'h264')
        output.notes.push(`${title} cannot hold the stored codec ${codec}, so this is ${output.codec}.`);
    } else {
      Object.assign(output, { container: 'avi', title: 'AVI files' });
      output.notes.push(`The stored format ${container} cannot hold ${codec}, so this is AVI.`);
    }
  }

  const giveWay = (key: 'depth' | 'chroma', fallback: Output[typeof key], codecs: CodecName[]): void => {
    const fault = `${exported ? title : output.codec} cannot have --${key} ${output[key]}.`;
    if (isFlag(key))
      throw usageError(`${fault} Leave it out, or record to AVI with --codec ${oneOf(codecs)}.`);
    Object.assign(output, { [key]: fallback });
    output.notes.push(`${fault} That stored setting is not used.`);
  };
  if (
    output.depth !== undefined &&
    !(exported ? [TRUE_COLOUR_DEPTH] : CODECS[output.codec].depths).includes(output.depth)
  )
    giveWay(
      'depth',
      undefined,
      CODEC_NAMES.filter((each) => CODECS[each].depths.includes(depth!)),
    );
  if (chroma === 'full' && (exportAs === '.webm' || !hasFullChroma(output.codec)))
    giveWay('chroma', 'half', CODEC_NAMES.filter(hasFullChroma));
  return output;
}

/** A stream is watched and never exported, so it has no use for one. */
export const keepsPointerTrack = ({ codec, isPipe }: Output): boolean =>
  CODECS[codec].hasPointerTrack === true && !isPipe;

export const isWav = (path: string): boolean => containerOfPath(path) === 'wav';
