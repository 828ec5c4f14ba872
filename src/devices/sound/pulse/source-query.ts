import koffi from 'koffi';
import { lazy } from '../../system/native/library.js';
import type { SourceList } from './default-source.js';
import { OPERATION_DONE, OPERATION_RUNNING, pulse } from './libpulse.js';
import type { LinkState, PulseServer } from './server.js';

interface ServerInfo {
  defaultSink: string | null;
  defaultSource: string | null;
}

interface SourceInfo {
  name: string;
  description: string | null;
  monitoredSink: string | null;
}

/** The leading fields of pa_server_info and pa_source_info. */
const types = lazy(() => {
  const spec = koffi.array('uint32_t', 3);
  const perChannel = koffi.array('uint32_t', 33);
  return {
    callback: koffi.pointer(koffi.proto('void', ['void *', 'void *'])),
    server: koffi.struct({
      identity: koffi.array('void *', 4),
      spec,
      defaultSink: 'str',
      defaultSource: 'str',
    }),
    source: koffi.struct({
      name: 'str',
      index: 'uint32_t',
      description: 'str',
      spec,
      channelMap: perChannel,
      module: 'uint32_t',
      volume: perChannel,
      mute: 'int',
      monitoredSinkIndex: 'uint32_t',
      monitoredSink: 'str',
    }),
  };
});

/** Asks for the sources and the defaults, without waiting: the answer comes while the server's loop is iterated. */
export class SourceQuery {
  /** Complete once the state is `ready`. */
  readonly list: SourceList = { defaultSink: null, defaultSource: null, sources: [] };
  readonly #callbacks: bigint[] = [];
  readonly #operations: (bigint | null)[];

  constructor({ context }: PulseServer) {
    const onServer = this.#register<ServerInfo>('server', ({ defaultSink, defaultSource }) =>
      Object.assign(this.list, { defaultSink, defaultSource }),
    );
    const onSource = this.#register<SourceInfo>('source', ({ name, description, monitoredSink }) =>
      this.list.sources.push({ name, description: description ?? name, monitoredSink }),
    );
    this.#operations = [
      pulse().serverInfo(context, onServer, null),
      pulse().sourceList(context, onSource, null),
    ];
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

  #register<Info>(type: 'server' | 'source', take: (info: Info) => void): bigint {
    const callback = koffi.register((_context: bigint, info: bigint | null) => {
      if (info) take(koffi.decode(info, types()[type]) as Info);
    }, types().callback);
    this.#callbacks.push(callback);
    return callback;
  }
}
