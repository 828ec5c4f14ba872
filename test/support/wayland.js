// A private Wayland desktop: D-Bus, PipeWire, headless Mutter with XWayland, and the real portal.
// Only the consent dialog is a stand-in.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Desktop } from './desktop.js';
import { pollEvery, until } from './processes.js';

/** It starts no service by itself. */
export const BUS = `<busconfig><type>session</type><listen>unix:runtime=yes</listen>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`;
const PORTAL = `[portal]
DBusName=org.freedesktop.impl.portal.desktop.test
Interfaces=org.freedesktop.impl.portal.ScreenCast;org.freedesktop.impl.portal.GlobalShortcuts;
UseIn=test`;
const NO_HARDWARE = `wireplumber.profiles = {
  main = { hardware.audio = disabled, hardware.bluetooth = disabled, hardware.video-capture = disabled }
}`;
const POLL_MS = 100;
const DIALOG = fileURLToPath(new URL('consent-dialog.js', import.meta.url));

export class WaylandDesktop extends Desktop {
  async withBus() {
    writeFileSync(this.path('bus.conf'), BUS);
    await this.start('dbus-daemon', ['--config-file=bus.conf', '--print-address']).says(/unix:/);
    Object.assign(this.env, {
      DBUS_SESSION_BUS_ADDRESS: `unix:path=${this.path('bus')}`,
      // No service here may reach this machine's own.
      DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${this.path('bus')}`,
      XDG_CURRENT_DESKTOP: 'test',
      XDG_SESSION_TYPE: 'wayland',
      GSETTINGS_BACKEND: 'memory',
    });
    return this;
  }

  async withPipeWire() {
    await this.withBus();
    this.pipeWire = this.start('pipewire', [], { urgent: true });
    await until('PipeWire', () => existsSync(this.path('pipewire-0')));
    // Its own settings would open this machine's sound cards and cameras.
    mkdirSync(this.path('.config/wireplumber/main.lua.d'), { recursive: true });
    for (const name of ['alsa_monitor', 'v4l2_monitor', 'libcamera_monitor'])
      writeFileSync(
        this.path(`.config/wireplumber/main.lua.d/89-${name}.lua`),
        `${name}.enable = function() end`,
      );
    mkdirSync(this.path('.config/wireplumber/bluetooth.lua.d'));
    writeFileSync(this.path('.config/wireplumber/bluetooth.lua.d/90-enable-all.lua'), '');
    // WirePlumber 0.5 reads this instead.
    mkdirSync(this.path('.config/wireplumber/wireplumber.conf.d'));
    writeFileSync(this.path('.config/wireplumber/wireplumber.conf.d/no-hardware.conf'), NO_HARDWARE);
    this.start('wireplumber', []);
    await pollEvery(POLL_MS, 'WirePlumber', () => this.run('pw-cli', 'ls', 'Metadata').includes('"default"'));
    return this;
  }

  /** The X scenes run in it through XWayland. */
  async withCompositor(size = '640x480') {
    await this.withPipeWire();
    // On a fresh machine Mutter would make it with a mode that the next Mutter refuses.
    this.run('mkdir', '-p', '-m', '1777', '/tmp/.X11-unix');
    this.compositor = this.start('mutter', [
      '--headless',
      '--wayland',
      '--sm-disable',
      '--virtual-monitor',
      size,
    ]);
    const [, display] = await this.compositor.says(/Using public X11 display (:\d+)/);
    await this.#owned('org.gnome.Mutter.ScreenCast');
    const cookie = await until('the cookie', () =>
      readdirSync(this.home).find((name) => name.includes('Xwaylandauth')),
    );
    Object.assign(this.env, {
      WAYLAND_DISPLAY: 'wayland-0',
      DISPLAY: display,
      XAUTHORITY: this.path(cookie),
      BARE_SCENES: '1',
    });
    return this;
  }

  /** `cursorModes` adds 1 for hidden, 2 for embedded and 4 for metadata. */
  async withPortal({ cursorModes = 7, answer = 'allow', node = '' } = {}) {
    this.dialog = this.start(process.execPath, [DIALOG, String(cursorModes), answer, String(node)]);
    this.start('/usr/libexec/xdg-permission-store', []);
    await Promise.all([
      this.dialog.says(/ready/),
      this.#owned('org.freedesktop.impl.portal.PermissionStore'),
    ]);
    mkdirSync(this.path('portals'));
    writeFileSync(this.path('portals/test.portal'), PORTAL);
    const env = { XDG_DESKTOP_PORTAL_DIR: this.path('portals') };
    this.portal = this.start('/usr/libexec/xdg-desktop-portal', [], { env });
    await this.#owned('org.freedesktop.portal.Desktop');
    return this;
  }

  static async open({ size, ...portal } = {}) {
    return (await new WaylandDesktop().withCompositor(size)).withPortal(portal);
  }

  /** What is played to the sink `speakers` is desktop sound. */
  async withSound() {
    this.env.PULSE_SERVER = `unix:${this.path('pulse/native')}`;
    this.soundServer = this.start('pipewire-pulse', [], { urgent: true });
    const works = async (...args) => (await this.start('pactl', args).exited).code === 0;
    await until('pipewire-pulse', () => works('load-module', 'module-null-sink', 'sink_name=speakers'));
    await until(
      'the speakers',
      async () =>
        (await works('set-default-sink', 'speakers')) && this.run('pactl', 'info').includes('Sink: speakers'),
    );
    return this;
  }

  tellDialog(line) {
    this.dialog.child.stdin.write(`${line}\n`);
  }

  /** How often the dialog has printed this. */
  count(word) {
    return this.dialog.stdout.split('\n').filter((line) => line === word).length;
  }

  pointAt(x, y) {
    return this.#command(`point ${x} ${y}`);
  }

  /** Presses or releases the left button. */
  button(isDown) {
    return this.#command(`button ${Number(isDown)}`);
  }

  pressEscape() {
    return this.#command('escape');
  }

  /** `transform` is a `wl_output.transform`. */
  setMonitor(transform, scale) {
    return this.#command(`monitor ${transform} ${scale}`);
  }

  async #command(line) {
    const before = this.count(line);
    this.tellDialog(line);
    await until(
      () => `Mutter to do "${line}": ${this.dialog.stderr}`,
      () => this.count(line) > before,
    );
  }

  #owned(name) {
    const question = [
      '--print-reply',
      '--dest=org.freedesktop.DBus',
      '/',
      'org.freedesktop.DBus.NameHasOwner',
    ];
    return pollEvery(POLL_MS, name, () =>
      this.run('dbus-send', ...question, `string:${name}`).includes('true'),
    );
  }
}
