import { lazy, loadLibrary, type Pointer } from '../../system/native/library.js';

type Handle = bigint;
/** Null when the call failed. */
type Operation = Handle | null;

/**
 * The asynchronous API, iterated manually on one thread. The simple API cannot time out, read two
 * sources, or forbid the server to move a stream to another source.
 */
export const pulse = lazy(() => {
  const bind = loadLibrary('libpulse.so.0', 'libpulse0');
  return {
    loopNew: bind<() => Handle>('void *pa_mainloop_new()'),
    loopFree: bind<(loop: Handle) => void>('void pa_mainloop_free(void *)'),
    loopApi: bind<(loop: Handle) => Handle>('void *pa_mainloop_get_api(void *)'),
    loopPrepare: bind<(loop: Handle, timeoutUs: number) => number>('int pa_mainloop_prepare(void *, int)'),
    loopPoll: bind<(loop: Handle) => number>('int pa_mainloop_poll(void *)'),
    loopDispatch: bind<(loop: Handle) => number>('int pa_mainloop_dispatch(void *)'),

    contextNew: bind<(api: Handle, name: string) => Handle>('void *pa_context_new(void *, const char *)'),
    contextConnect: bind<(context: Handle, server: null, flags: number, spawn: null) => number>(
      'int pa_context_connect(void *, const char *, int, void *)',
    ),
    contextState: bind<(context: Handle) => number>('int pa_context_get_state(void *)'),
    contextErrno: bind<(context: Handle) => number>('int pa_context_errno(void *)'),
    contextDisconnect: bind<(context: Handle) => void>('void pa_context_disconnect(void *)'),
    contextUnref: bind<(context: Handle) => void>('void pa_context_unref(void *)'),
    serverInfo: bind<(context: Handle, callback: bigint, data: null) => Operation>(
      'void *pa_context_get_server_info(void *, void *, void *)',
    ),
    sourceList: bind<(context: Handle, callback: bigint, data: null) => Operation>(
      'void *pa_context_get_source_info_list(void *, void *, void *)',
    ),
    sinkList: bind<(context: Handle, callback: bigint, data: null) => Operation>(
      'void *pa_context_get_sink_info_list(void *, void *, void *)',
    ),
    property: bind<(properties: Handle, name: string) => string | null>(
      'const char *pa_proplist_gets(void *, const char *)',
    ),
    subscribe: bind<(context: Handle, mask: number, callback: null, data: null) => Operation>(
      'void *pa_context_subscribe(void *, int, void *, void *)',
    ),
    onEvent: bind<(context: Handle, callback: bigint | null, data: null) => void>(
      'void pa_context_set_subscribe_callback(void *, void *, void *)',
    ),
    operationState: bind<(operation: Handle) => number>('int pa_operation_get_state(void *)'),
    operationCancel: bind<(operation: Handle) => void>('void pa_operation_cancel(void *)'),
    operationUnref: bind<(operation: Handle) => void>('void pa_operation_unref(void *)'),
    strerror: bind<(error: number) => string>('const char *pa_strerror(int)'),

    streamNew: bind<(context: Handle, name: string, spec: Pointer, map: Pointer) => Handle | null>(
      'void *pa_stream_new(void *, const char *, void *, void *)',
    ),
    streamRecord: bind<(stream: Handle, source: string, buffering: Pointer, flags: number) => number>(
      'int pa_stream_connect_record(void *, const char *, void *, int)',
    ),
    streamPlay: bind<
      (stream: Handle, sink: null, buffering: Pointer, flags: number, volume: null, master: null) => number
    >('int pa_stream_connect_playback(void *, const char *, void *, int, void *, void *)'),
    streamWritableBytes: bind<(stream: Handle) => number | bigint>('size_t pa_stream_writable_size(void *)'),
    streamWrite: bind<
      (stream: Handle, data: Pointer, size: number, free: null, offset: number, seek: number) => number
    >('int pa_stream_write(void *, void *, size_t, void *, int64_t, int)'),
    streamTime: bind<(stream: Handle, microseconds: Pointer) => number>(
      'int pa_stream_get_time(void *, void *)',
    ),
    streamState: bind<(stream: Handle) => number>('int pa_stream_get_state(void *)'),
    streamDeviceName: bind<(stream: Handle) => string | null>(
      'const char *pa_stream_get_device_name(void *)',
    ),
    streamPeek: bind<(stream: Handle, data: Pointer, size: Pointer) => number>(
      'int pa_stream_peek(void *, void *, void *)',
    ),
    streamDrop: bind<(stream: Handle) => number>('int pa_stream_drop(void *)'),
    streamUpdateTiming: bind<(stream: Handle, callback: null, data: null) => Operation>(
      'void *pa_stream_update_timing_info(void *, void *, void *)',
    ),
    streamTiming: bind<(stream: Handle) => Handle | null>('void *pa_stream_get_timing_info(void *)'),
    streamDisconnect: bind<(stream: Handle) => number>('int pa_stream_disconnect(void *)'),
    streamUnref: bind<(stream: Handle) => void>('void pa_stream_unref(void *)'),
  };
});

export const OPERATION_RUNNING = 0;
export const OPERATION_DONE = 1;
