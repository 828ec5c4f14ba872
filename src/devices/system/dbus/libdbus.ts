import { lazy, loadLibrary, type Pointer } from '../native/library.js';

type Handle = bigint;

/** The C library, because the portal hands over a file descriptor, which Node's sockets cannot receive. */
export const dbus = lazy(() => {
  const bind = loadLibrary('libdbus-1.so.3', 'libdbus-1-3');
  const text = (name: string) => bind<(message: Handle) => string | null>(`const char *${name}(void *)`);
  const number = (name: string) => bind<(of: Pointer) => number>(`unsigned int ${name}(void *)`);
  const act = (name: string) => bind<(on: Handle) => void>(`void ${name}(void *)`);
  const pair = (name: string) => bind<(a: Pointer, b: Pointer) => number>(`int ${name}(void *, void *)`);
  return {
    open: bind<(address: string, error: null) => Handle | null>(
      'void *dbus_connection_open_private(const char *, void *)',
    ),
    register: pair('dbus_bus_register'),
    addMatch: bind<(link: Handle, rule: string, error: null) => void>(
      'void dbus_bus_add_match(void *, const char *, void *)',
    ),
    send: bind<(link: Handle, message: Handle, serial: Pointer) => number>(
      'int dbus_connection_send(void *, void *, void *)',
    ),
    /** Zero once the bus is gone. */
    readWrite: bind<(link: Handle, timeoutMs: number) => number>(
      'int dbus_connection_read_write(void *, int)',
    ),
    pop: bind<(link: Handle) => Handle | null>('void *dbus_connection_pop_message(void *)'),
    getFd: pair('dbus_connection_get_unix_fd'),
    close: act('dbus_connection_close'),
    unref: act('dbus_connection_unref'),

    newCall: bind<(name: string, path: string, interfaceName: string, member: string) => Handle>(
      'void *dbus_message_new_method_call(const char *, const char *, const char *, const char *)',
    ),
    newSignal: bind<(path: string, interfaceName: string, member: string) => Handle>(
      'void *dbus_message_new_signal(const char *, const char *, const char *)',
    ),
    newReply: bind<(call: Handle) => Handle>('void *dbus_message_new_method_return(void *)'),
    newError: bind<(call: Handle, name: string, text: null) => Handle>(
      'void *dbus_message_new_error(void *, const char *, const char *)',
    ),
    type: number('dbus_message_get_type'),
    free: act('dbus_message_unref'),
    replySerial: number('dbus_message_get_reply_serial'),
    path: text('dbus_message_get_path'),
    member: text('dbus_message_get_member'),
    errorName: text('dbus_message_get_error_name'),

    beginWriting: pair('dbus_message_iter_init_append'),
    writeNumber: bind<(cursor: Pointer, type: number, value: Pointer) => number>(
      'int dbus_message_iter_append_basic(void *, int, void *)',
    ),
    writeText: bind<(cursor: Pointer, type: number, value: [string]) => number>(
      'int dbus_message_iter_append_basic(void *, int, const char **)',
    ),
    openContainer: bind<(cursor: Pointer, type: number, signature: string | null, inner: Pointer) => number>(
      'int dbus_message_iter_open_container(void *, int, const char *, void *)',
    ),
    closeContainer: pair('dbus_message_iter_close_container'),

    beginReading: pair('dbus_message_iter_init'),
    typeAt: number('dbus_message_iter_get_arg_type'),
    next: number('dbus_message_iter_next'),
    enter: pair('dbus_message_iter_recurse'),
    readBasic: pair('dbus_message_iter_get_basic'),
  };
});
