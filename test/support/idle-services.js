// Stands in for the desktop's services that take idle inhibitors. It prints each request, and when its caller leaves.
import * as dbus from '@jellybrick/dbus-next';

const bus = dbus.sessionBus();
const callers = new Set();
const SIGNATURES = {
  'org.freedesktop.ScreenSaver': 'ss',
  'org.gnome.SessionManager': 'susu',
  'org.freedesktop.PowerManagement': 'ss',
  'org.freedesktop.login1': 'ssss',
};
bus.addMethodHandler((call) => {
  if (call.member !== 'Inhibit' || call.signature !== SIGNATURES[call.destination]) return false;
  callers.add(call.sender);
  console.log(`held ${call.destination} ${call.body.join()}`);
  return true;
});
for (const name of Object.keys(SIGNATURES)) await bus.requestName(name, 0);
const daemon = await bus.getProxyObject('org.freedesktop.DBus', '/org/freedesktop/DBus');
daemon.getInterface('org.freedesktop.DBus').on('NameOwnerChanged', (name, _, owner) => {
  if (!owner && callers.delete(name) && callers.size === 0) console.log('free');
});
console.log('ready');
