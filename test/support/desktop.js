// A private desktop: its own home, X server and sound server.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pollEvery, run, scratch, start, until } from './processes.js';

export const BIN = fileURLToPath(new URL('../../dist/cli/main.cjs', import.meta.url));

export class Desktop {
  home = scratch();
  env = {
    PATH: process.env.PATH,
    HOME: this.home,
    XDG_RUNTIME_DIR: this.home,
    LANG: 'C.UTF-8',
    // In a new home GStreamer would scan its plugins, which costs more than playing a file.
    GST_REGISTRY: fileURLToPath(new URL('../../node_modules/.cache/gstreamer-registry.bin', import.meta.url)),
    DBUS_SYSTEM_BUS_ADDRESS: 'unix:path=/nonexistent',
    PULSE_SERVER: `unix:${join(this.home, 'pulse.socket')}`,
  };

  path(...parts) {
    return join(this.home, ...parts);
  }

  start(command, args, options = {}) {
    return start(command, args, { cwd: this.home, ...options, env: { ...this.env, ...options.env } });
  }

  run(command, ...args) {
    return run(command, args.map(String), { cwd: this.home, env: this.env }).toString();
  }

  async withScreen(size = '640x480x24', ...options) {
    const args = ['-displayfd', '1', '-noreset', '-nolisten', 'tcp', '-screen', '0', size, ...options];
    // Loading OpenGL is half the cost of starting the server.
    this.xServer = this.start('Xvfb', [...args, '-extension', 'GLX'], { urgent: true });
    await this.xServer.says(/^\d+\n/);
    this.env.DISPLAY = `:${parseInt(this.xServer.stdout)}`;
    return this;
  }

  /** What is played to the sink `speakers` is desktop sound, and what is played to `room` reaches the source `microphone`.
   * The server is not told the room's latency, so that source hears some 25 ms early: exact timing needs `speakers`.
   */
  async withSound({ mic = true, micFormat = '' } = {}) {
    const socket = this.path('pulse.socket');
    const modules = [
      'module-null-sink sink_name=speakers norewinds=1 rate=48000 sink_properties=device.description=Speakers',
      ...(mic
        ? [`module-null-sink sink_name=room norewinds=1 ${micFormat}`, `module-remap-source ${MIC}`]
        : []),
      `module-native-protocol-unix socket=${socket} auth-anonymous=1`,
    ];
    const args = [
      '-n',
      '--exit-idle-time=-1',
      '--use-pid-file=no',
      ...modules.flatMap((each) => ['-L', each]),
    ];
    this.soundServer = this.start('pulseaudio', args, { urgent: true });
    await until(
      () => `the sound server: ${this.soundServer.stderr}`,
      async () =>
        existsSync(socket) && (await this.start('pactl', ['set-default-sink', 'speakers']).exited).code === 0,
    );
    return this;
  }

  /** Starts the built program. */
  krut(...args) {
    return this.start(process.execPath, [BIN, ...args.map(String)]);
  }

  /** Runs the built program, expects success, and returns what it printed. */
  async output(...args) {
    const { code, signal, stdout, stderr } = await this.krut(...args).exited;
    if (code !== 0) throw new Error(`krut-tui ${args.join(' ')} ended with ${code ?? signal}: ${stderr}`);
    return stdout;
  }

  async json(...args) {
    return JSON.parse(await this.output(...args, '--json'));
  }

  /** Waits until the one running recorder has run this long. It serves where there is no AVI file to watch. */
  recorded(seconds) {
    const isReached = async () => (await this.json('ctl', 'status')).elapsedSeconds >= seconds;
    return pollEvery(700, `${seconds} s to be recorded`, isReached);
  }

  /** Records to the end, expects success, and returns the JSON. */
  async record(...args) {
    return resultOf(this.krut('record', '--json', ...args));
  }

  /** Starts a recording and waits until it runs. */
  async recording(...args) {
    const recorder = this.krut('record', '--json', ...args);
    await recorder.says(/Writing /);
    return recorder;
  }

  /** Starts one of the scripts in scenes/, and waits until it is showing. */
  async scene(name, ...args) {
    const script = fileURLToPath(new URL(`scenes/${name}.js`, import.meta.url));
    const scene = this.start(process.execPath, [script, ...args.map(String)], {
      urgent: name === 'clock' || name === 'tone',
    });
    await scene.says(/ready/);
    return scene;
  }

  pointAt(x, y) {
    this.run('xdotool', 'mousemove', x, y);
  }
}

export const MIC =
  'master=room.monitor source_name=microphone source_properties=device.description=Microphone';

export async function resultOf(recorder, expectedCode = 0) {
  const { code, signal, stdout, stderr } = await recorder.exited;
  if (code !== expectedCode)
    throw new Error(`krut-tui ended with ${code ?? signal}, not ${expectedCode}: ${stderr}`);
  const result = JSON.parse(stdout);
  return { ...result, stderr, path: result.files[0]?.path };
}
