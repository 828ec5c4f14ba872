/* Windows' sound devices. An output is a source too, since WASAPI can record what is played on it. */
import koffi from 'koffi';
import { KrutError } from '../../../messages/errors.js';
import type { ListedSource, SourceList } from '../default-source.js';
import { call, CLSCTX_ALL, ComError, create, get, guid, release, take, takeText, using } from './com.js';

const ENUMERATOR = { enumEndpoints: 3, getDefault: 4, getDevice: 5 };
const COLLECTION = { getCount: 3, item: 4 };
const DEVICE = { activate: 3, openProperties: 4, getId: 5 };
const [GET_VALUE, GET_MIX_FORMAT] = [5, 8];
const FLOW = { render: 0, capture: 1 };
const [CONSOLE_ROLE, ACTIVE, READ_ONLY] = [0, 1, 0];
const FRIENDLY_NAME = Buffer.concat([guid('a45c254e-df1c-4efd-8020-67d146a850e0'), Buffer.of(14, 0, 0, 0)]);
const PROPVARIANT = { bytes: 24, value: 8, isText: 31 };
export const AUDIO_CLIENT = guid('1cb9ad4c-dbfa-4c32-b178-c2f568a703b2');

/** Undefined if Windows refuses, as for a device that has just gone. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ComError) return undefined;
    throw error;
  }
}

const activate = (device: bigint, face: Buffer): bigint =>
  get(device, DEVICE.activate, face, CLSCTX_ALL, null);
const idOf = (device: bigint): string => takeText(get(device, DEVICE.getId));

/** Of the format in which Windows mixes for the device. */
export const channelsOf = (client: bigint): { count: number; mask: number } =>
  take(get(client, GET_MIX_FORMAT), (format) => ({
    count: koffi.decode(format + 2n, 'uint16_t') as number,
    // Only WAVEFORMATEXTENSIBLE goes on after the size field.
    mask: koffi.decode(format + 16n, 'uint16_t') ? koffi.decode.uint32(format + 20n) : 0,
  }));

function describe(device: bigint, flow: number): ListedSource {
  const value = Buffer.alloc(PROPVARIANT.bytes);
  using(get(device, DEVICE.openProperties, READ_ONLY), (store) =>
    call(store, GET_VALUE, FRIENDLY_NAME, value),
  );
  const name = idOf(device);
  const title =
    value.readUInt16LE() === PROPVARIANT.isText ? takeText(value.readBigUInt64LE(PROPVARIANT.value)) : name;
  const isOutput = flow === FLOW.render;
  return {
    name,
    description: isOutput ? `Monitor of ${title}` : title,
    monitoredSink: isOutput ? name : null,
    channels: unlessRefused(() => using(activate(device, AUDIO_CLIENT), channelsOf).count) ?? 2,
  };
}

export class Endpoints {
  readonly #enumerator: bigint;

  constructor() {
    const made =
      process.platform === 'win32' &&
      unlessRefused(() =>
        create(guid('bcde0395-e52f-467c-8e3d-c4579291692e'), guid('a95664d2-9614-4f35-a746-de8db63617e6')),
      );
    if (!made)
      throw new KrutError(
        'WASAPI does not answer. It needs Windows, with the service Windows Audio running.',
      );
    this.#enumerator = made;
  }

  /** Much quicker than `list`. */
  defaults(): Omit<SourceList, 'sources'> {
    const [defaultSink = null, defaultSource = null] = [FLOW.render, FLOW.capture].map((flow) =>
      unlessRefused(() => using(get(this.#enumerator, ENUMERATOR.getDefault, flow, CONSOLE_ROLE), idOf)),
    );
    return { defaultSink, defaultSource };
  }

  list(): SourceList {
    const inCollection = (all: bigint, flow: number): ListedSource[] =>
      Array.from({ length: Number(get(all, COLLECTION.getCount)) }).flatMap(
        (_, i) =>
          unlessRefused(() => using(get(all, COLLECTION.item, i), (device) => describe(device, flow))) ?? [],
      );
    const sources = Object.values(FLOW).flatMap(
      (flow) =>
        unlessRefused(() =>
          using(get(this.#enumerator, ENUMERATOR.enumEndpoints, flow, ACTIVE), (all) =>
            inCollection(all, flow),
          ),
        ) ?? [],
    );
    return { ...this.defaults(), sources };
  }

  /** One of a device's interfaces, which the caller releases. */
  open(id: string, face: Buffer): bigint {
    const device = get(this.#enumerator, ENUMERATOR.getDevice, Buffer.from(`${id}\0`, 'utf16le'));
    return using(device, () => activate(device, face));
  }

  close(): void {
    release(this.#enumerator);
  }
}
