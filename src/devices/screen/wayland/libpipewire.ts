import koffi from 'koffi';
import { lazy, loadLibrary, type Pointer } from '../../system/native/library.js';

type Handle = bigint;

const REGISTRY_VERSION = 3;

export const pipewire = lazy(() => {
  const bind = loadLibrary('libpipewire-0.3.so.0', 'libpipewire-0.3-0');
  bind<(argc: null, argv: null) => void>('void pw_init(void *, void *)')(null, null);
  // It logs straight to the terminal.
  if (!process.env.PIPEWIRE_DEBUG) bind<(level: number) => void>('void pw_log_set_level(int)')(0);
  const act = (name: string) => bind<(on: Handle) => void>(`void ${name}(void *)`);
  return {
    properties: bind<(text: string) => Handle>('void *pw_properties_new_string(const char *)'),
    loopNew: bind<(properties: null) => Handle | null>('void *pw_loop_new(void *)'),
    loopDestroy: act('pw_loop_destroy'),
    contextNew: bind<(loop: Handle, properties: Handle, extra: number) => Handle | null>(
      'void *pw_context_new(void *, void *, size_t)',
    ),
    connect: bind<(context: Handle, fd: number, properties: null, extra: number) => Handle | null>(
      'void *pw_context_connect_fd(void *, int, void *, size_t)',
    ),
    contextDestroy: act('pw_context_destroy'),
    streamNew: bind<(core: Handle, name: string, properties: Handle) => Handle | null>(
      'void *pw_stream_new(void *, const char *, void *)',
    ),
    listen: bind<(stream: Handle, hook: Pointer, events: Pointer, data: null) => void>(
      'void pw_stream_add_listener(void *, void *, void *, void *)',
    ),
    listenToProxy: bind<(proxy: Handle, hook: Pointer, events: Pointer, data: null) => void>(
      'void pw_proxy_add_object_listener(void *, void *, void *, void *)',
    ),
    streamConnect: bind<
      (
        stream: Handle,
        direction: number,
        node: number,
        flags: number,
        params: Pointer,
        count: number,
      ) => number
    >('int pw_stream_connect(void *, int, uint32_t, int, void *, uint32_t)'),
    updateParams: bind<(stream: Handle, params: Pointer, count: number) => number>(
      'int pw_stream_update_params(void *, void *, uint32_t)',
    ),
    state: bind<(stream: Handle, error: null) => number>('int pw_stream_get_state(void *, void *)'),
    dequeue: bind<(stream: Handle) => Handle | null>('void *pw_stream_dequeue_buffer(void *)'),
    queue: bind<(stream: Handle, buffer: Handle) => number>('int pw_stream_queue_buffer(void *, void *)'),
    streamDestroy: act('pw_stream_destroy'),
    paramCallback: koffi.pointer(koffi.proto('void', ['void *', 'uint32_t', 'void *'])),
    bufferCallback: koffi.pointer(koffi.proto('void', ['void *', 'void *'])),
    idCallback: koffi.pointer(koffi.proto('void', ['void *', 'uint32_t'])),
    getRegistry: koffi.proto('void *', ['void *', 'uint32_t', 'size_t']),
    loopMethod: koffi.proto('int', ['void *', 'int']),
  };
});

export const pointerAt = (address: bigint): bigint => koffi.decode(address, 'void *') as bigint;

/** `pw_core_get_registry` is a macro in C, so it is called through struct pw_core_methods. The core frees it. */
export function registryOf(core: Handle): Handle | null {
  const [methods, self] = [pointerAt(core + 16n), pointerAt(core + 24n)];
  const call = koffi.decode(pointerAt(methods + 48n), pipewire().getRegistry) as (
    self: Handle,
    version: number,
    extra: number,
  ) => Handle | null;
  return call(self, REGISTRY_VERSION, 0);
}

/** The loop's methods are macros in C, so they are called through its struct spa_loop_control. */
export function controlOf(loop: Handle) {
  const control = pointerAt(loop + 16n);
  const [methods, self] = [pointerAt(control + 16n), pointerAt(control + 24n)];
  const method = (offset: bigint) => {
    const call = koffi.decode(pointerAt(methods + offset), pipewire().loopMethod) as (
      self: Handle,
      timeoutMs: number,
    ) => number;
    return () => call(self, 0);
  };
  /** `iterate` handles what is waiting, without sleeping, and returns how much that was. */
  return { fd: method(8n)(), enter: method(24n), leave: method(32n), iterate: method(40n) };
}
