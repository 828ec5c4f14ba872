import koffi from 'koffi';
import { lazy } from '../../system/native/library.js';
import type { ListedSource, SourceList } from '../default-source.js';
import { OPERATION_DONE, OPERATION_RUNNING, pulse } from './libpulse.js';
import type { LinkState, PulseServer } from './server.js';

export interface PulseSource extends ListedSource {
  /** Each channel's pa_channel_position_t. */
  channelMap: number[];
  /** For a monitor: the factors, for each channel or for all, by which its sink's volume has scaled the sound. */
  sinkVolumes: number[];
  isMuted: boolean;
  /** Its sink's volume has rounded away too much of the sound to be taken out in full. */
  isFaint: boolean;
}

export type PulseList = SourceList<PulseSource>;

/** PA_SINK_HW_VOLUME_CTRL. */
const HARDWARE_VOLUME = 1;
/** PA_VOLUME_NORM. The factor of a volume is the cube of its share of this. */
const FULL_VOLUME = 0x10000;

interface ServerInfo {
  serverName: string | null;
  defaultSink: string | null;
  defaultSource: string | null;
}

/** A count of channels in its first byte, and then a value for each. */
type PerChannel = Uint32Array;

interface DeviceInfo {
  name: string;
  description: string | null;
  /** The sample format, the rate and the count of channels. */
  spec: Uint32Array;
  channelMap: PerChannel;
  volume: PerChannel;
  mute: number;
  /** Of a source, the sink that it monitors. */
  partner: string | null;
  flags: number;
  properties: bigint;
}

/** The leading fields of pa_server_info, and those that pa_source_info and pa_sink_info share. */
const types = lazy(() => {
  const spec = koffi.array('uint32_t', 3);
  const perChannel = koffi.array('uint32_t', 33);
  return {
    callback: koffi.pointer(koffi.proto('void', ['void *', 'void *'])),
    server: koffi.struct({
      identity: koffi.array('void *', 3),
      serverName: 'str',
      spec,
      defaultSink: 'str',
      defaultSource: 'str',
    }),
    device: koffi.struct({
      name: 'str',
      index: 'uint32_t',
      description: 'str',
      spec,
      channelMap: perChannel,
      module: 'uint32_t',
      volume: perChannel,
      mute: 'int',
      partnerIndex: 'uint32_t',
      partner: 'str',
      latency: 'uint64_t',
      driver: 'void *',
      flags: 'uint32_t',
      properties: 'void *',
    }),
  };
});

const valuesOf = (perChannel: PerChannel): number[] => [
  ...perChannel.subarray(1, 1 + (perChannel[0]! & 0xff)),
];

const factorsOf = ({ volume, mute }: DeviceInfo): number[] =>
  valuesOf(volume).map((each) => (mute ? 0 : (each / FULL_VOLUME) ** 3));

/** A volume of 10 %. It leaves 6 of a sink's 16 bits, and more gain than undoes it would make loud noise of the rest. */
const LEAST_16_BIT_FACTOR = 0.001;
/** PA_SAMPLE_S16BE. The formats up to it have at most 16 bits. */
const LAST_16_BIT_FORMAT = 4;

/**
 * What a sink does to the sound before its monitor hears it. PulseAudio applies a volume there unless the hardware or
 * a master sink has it, and always a mute. PipeWire applies either only where a property says so.
 */
function factorsBeforeMonitor(sink: DeviceInfo, isPipeWire: boolean): number[] {
  const property = (name: string): string | null => pulse().property(sink.properties, name);
  const isApplied = isPipeWire
    ? property('monitor.channel-volumes') === 'true'
    : sink.mute || !(sink.flags & HARDWARE_VOLUME || property('device.master_device'));
  return isApplied ? factorsOf(sink) : [1];
}

/** Asks for the sources and the defaults, without waiting: the answer comes while the server's loop is iterated. */
export class SourceQuery {
  /** Complete once the state is `ready`. */
  readonly list: PulseList = { defaultSink: null, defaultSource: null, sources: [] };
  readonly #callbacks: bigint[] = [];
  readonly #operations: (bigint | null)[];

  constructor({ context }: PulseServer) {
    let isPipeWire = false;
    const sinkVolumes = new Map<string | null, { factors: number[]; least: number }>();
    // The server answers in this order.
    const onServer = this.#register<ServerInfo>('server', ({ serverName, defaultSink, defaultSource }) => {
      isPipeWire = serverName?.includes('PipeWire') ?? false;
      Object.assign(this.list, { defaultSink, defaultSource });
    });
    const onSink = this.#register<DeviceInfo>('device', (sink) =>
      sinkVolumes.set(sink.name, {
        factors: factorsBeforeMonitor(sink, isPipeWire),
        // PipeWire mixes in floating point, whatever the device takes.
        least: !isPipeWire && sink.spec[0]! <= LAST_16_BIT_FORMAT ? LEAST_16_BIT_FACTOR : 0,
      }),
    );
    const onSource = this.#register<DeviceInfo>('device', (source) => {
      const { name, description, partner, channelMap } = source;
      const { factors: volumes, least } = sinkVolumes.get(partner) ?? { factors: [1], least: 0 };
      this.list.sources.push({
        name,
        description: description ?? name,
        monitoredSink: partner,
        channels: valuesOf(channelMap).length,
        channelMap: valuesOf(channelMap),
        sinkVolumes: volumes.map((factor) => factor && Math.max(factor, least)),
        isFaint: volumes.some((factor) => factor > 0 && factor < least),
        isMuted: [volumes, factorsOf(source)].some((factors) => factors.every((factor) => factor === 0)),
      });
    });
    this.#operations = [
      pulse().serverInfo(context, onServer, null),
      pulse().sinkList(context, onSink, null),
      pulse().sourceList(context, onSource, null),
    ];
  }

  /** Waits for the answer. Undefined if none comes. */
  static ask(server: PulseServer): PulseList | undefined {
    const query = new SourceQuery(server);
    server.iterateUntil(() => query.state !== 'connecting');
    const list = query.state === 'ready' ? query.list : undefined;
    query.close();
    return list;
  }

  get state(): LinkState {
    const states = this.#operations.map((operation) => operation && pulse().operationState(operation));
    if (states.includes(OPERATION_RUNNING)) return 'connecting';
    return states.every((state) => state === OPERATION_DONE) ? 'ready' : 'failed';
  }

  close(): void {
    for (const operation of this.#operations) {
      if (!operation) continue;
      pulse().operationCancel(operation);
      pulse().operationUnref(operation);
    }
    for (const callback of this.#callbacks) koffi.unregister(callback);
  }

  #register<Info>(type: 'server' | 'device', take: (info: Info) => void): bigint {
    const callback = koffi.register((_context: bigint, info: bigint | null) => {
      if (info) take(koffi.decode(info, types()[type]) as Info);
    }, types().callback);
    this.#callbacks.push(callback);
    return callback;
  }
}
