// Usage: consent-dialog CURSOR_MODES ANSWER [NODE]. The portal's back end, which in a desktop shows the dialog.
// It has Mutter make the stream, unless given another PipeWire node. ANSWER is allow, refuse or wait.
// Input lines: allow, refuse, end (stop sharing), point X Y, button 1|0, escape, monitor TRANSFORM SCALE,
// shortcut ID. It prints what it is asked.
import { createInterface } from 'node:readline';
import * as dbus from '@jellybrick/dbus-next';

const { Variant } = dbus;
const [cursorModes, firstAnswer, otherNode] = process.argv.slice(2);
const IMPL = 'org.freedesktop.impl.portal';
const [KEY_ESC, BTN_LEFT] = [1, 0x110];
const bus = dbus.sessionBus();
const sessions = new Map();
let answer = firstAnswer;
let answered = () => {};

async function mutter(service, path, part = '') {
  const name = `org.gnome.Mutter.${service}`;
  return (await bus.getProxyObject(name, path ?? `/${name.replaceAll('.', '/')}`)).getInterface(name + part);
}

function serve(path, name, members, description) {
  class Served extends dbus.interface.Interface {}
  Object.assign(Served.prototype, members);
  Served.configureMembers(description);
  const served = new Served(`${IMPL}.${name}`);
  // The library's own empty fields hide what it has just put on the prototype.
  for (const field of ['$properties', '$methods', '$signals']) delete served[field];
  bus.export(path, served);
  return served;
}

async function cast(session, isWindow) {
  session.cast = await mutter('ScreenCast', await (await mutter('ScreenCast')).CreateSession({}), '.Session');
  const options = { 'cursor-mode': new Variant('u', Math.log2(session.options.cursor_mode?.value ?? 1)) };
  const path = await (isWindow
    ? session.cast.RecordWindow(options)
    : session.cast.RecordMonitor('Meta-0', options));
  const stream = await mutter('ScreenCast', path, '.Stream');
  const node = new Promise((resolve) => stream.on('PipeWireStreamAdded', resolve));
  await session.cast.Start();
  const properties = (await bus.getProxyObject('org.gnome.Mutter.ScreenCast', path)).getInterface(
    'org.freedesktop.DBus.Properties',
  );
  session.place = (await properties.Get('org.gnome.Mutter.ScreenCast.Stream', 'Parameters')).value;
  return node;
}

async function ask(request) {
  console.log('dialog');
  if (answer !== 'wait') return answer;
  return new Promise((resolve) => {
    answered = resolve;
    const Close = () => {
      console.log('withdrawn');
      resolve('refuse');
    };
    serve(request, 'Request', { Close }, { methods: { Close: {} } });
  });
}

async function end(path) {
  await sessions
    .get(path)
    ?.cast?.Stop()
    .catch(() => {});
  if (sessions.delete(path)) console.log('closed');
}

const call = (inSignature) => ({ inSignature, outSignature: 'ua{sv}' });
const number = { signature: 'u', access: 'read' };
serve(
  '/org/freedesktop/portal/desktop',
  'ScreenCast',
  {
    version: 4,
    AvailableSourceTypes: 3,
    AvailableCursorModes: Number(cursorModes),
    CreateSession(_request, path) {
      const members = { Close: () => end(path), Closed() {} };
      const served = serve(path, 'Session', members, { methods: { Close: {} }, signals: { Closed: {} } });
      sessions.set(path, { served });
      return [0, {}];
    },
    SelectSources(_request, path, _app, options) {
      sessions.get(path).options = options;
      return [0, {}];
    },
    async Start(request, path) {
      const session = sessions.get(path);
      const restored = session.options.restore_data?.value[2].value;
      if (restored) console.log('restored');
      else if ((await ask(request)) !== 'allow') return [1, {}];
      const type = restored ?? (session.options.types.value === 2 ? 2 : 1);
      const node = otherNode ? Number(otherNode) : await cast(session, type === 2);
      const results = {
        streams: new Variant('a(ua{sv})', [
          [node, { ...session.place, source_type: new Variant('u', type) }],
        ]),
        persist_mode: new Variant('u', 2),
        restore_data: new Variant('(suv)', ['test', 1, new Variant('u', type)]),
      };
      return [0, results];
    },
  },
  {
    properties: { version: number, AvailableSourceTypes: number, AvailableCursorModes: number },
    methods: { CreateSession: call('oosa{sv}'), SelectSources: call('oosa{sv}'), Start: call('oossa{sv}') },
  },
);
let shortcutSession;
const shortcuts = serve(
  '/org/freedesktop/portal/desktop',
  'GlobalShortcuts',
  {
    version: 1,
    CreateSession(_request, path, app) {
      serve(
        (shortcutSession = path),
        'Session',
        { Close: () => console.log('unbound') },
        { methods: { Close: {} } },
      );
      console.log(`app ${app}`);
      return [0, {}];
    },
    BindShortcuts(_request, _path, list) {
      console.log(
        `bind ${list.map(([id, { preferred_trigger }]) => `${id}=${preferred_trigger.value}`).join(' ')}`,
      );
      const bound = list.map(([id]) => [id, { trigger_description: new Variant('s', `Key for ${id}`) }]);
      return [Number(answer === 'refuse'), { shortcuts: new Variant('a(sa{sv})', bound) }];
    },
    Activated: (id) => [shortcutSession, id, 0, {}],
  },
  {
    properties: { version: number },
    methods: { CreateSession: call('oosa{sv}'), BindShortcuts: call('ooa(sa{sv})sa{sv}') },
    signals: { Activated: { signature: 'osta{sv}' } },
  },
);
await bus.requestName('org.freedesktop.impl.portal.desktop.test', 0);
console.log('ready');

let mouse;
for await (const line of createInterface(process.stdin)) {
  const [word, x, y] = line.split(' ');
  if (word === 'end') {
    for (const [path, { served }] of sessions) {
      served.Closed();
      await end(path);
    }
  } else if (word === 'shortcut') shortcuts.Activated(x);
  else if (['point', 'button', 'escape'].includes(word)) {
    if (!mouse) {
      mouse = await mutter(
        'RemoteDesktop',
        await (await mutter('RemoteDesktop')).CreateSession(),
        '.Session',
      );
      await mouse.Start();
    }
    if (word === 'button') await mouse.NotifyPointerButton(BTN_LEFT, x === '1');
    else if (word === 'escape')
      for (const isDown of [true, false]) await mouse.NotifyKeyboardKeycode(KEY_ESC, isDown);
    else {
      await mouse.NotifyPointerMotionRelative(-10_000, -10_000);
      await mouse.NotifyPointerMotionRelative(Number(x), Number(y));
    }
    console.log(line);
  } else if (word === 'monitor') {
    const config = await mutter('DisplayConfig');
    const [serial, [[, [[mode]]]]] = await config.GetCurrentState();
    await config.ApplyMonitorsConfig(
      serial,
      1,
      [[0, 0, Number(y), Number(x), true, [['Meta-0', mode, {}]]]],
      {},
    );
    console.log(line);
  } else answered((answer = word));
}
