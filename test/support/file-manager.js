// Stands in for a file manager on the bus. It prints what it is asked to show.
import * as dbus from '@jellybrick/dbus-next';

const NAME = 'org.freedesktop.FileManager1';
const bus = dbus.sessionBus();
bus.addMethodHandler((call) => {
  const asked = `${call.path} ${call.interface}.${call.member}(${call.signature})`;
  if (asked !== `/org/freedesktop/FileManager1 ${NAME}.ShowItems(ass)`) return false;
  console.log(`show ${call.body[0].join(' ')}`);
  bus.send(dbus.Message.newMethodReturn(call));
  return true;
});
await bus.requestName(NAME, 0);
console.log('ready');
