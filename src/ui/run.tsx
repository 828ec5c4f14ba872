import { render } from 'ink';
import type { HotkeyOption } from '../config/options.js';
import { toKrutError, type KrutError } from '../messages/errors.js';
import type { CutOffFile } from '../pipeline/files/journal.js';
import { acceptRemote } from '../pipeline/session/control/remote.js';
import type { RecorderCore } from '../pipeline/session/recorder-core.js';
import { PeriodicGc } from '../pipeline/shared/workers/periodic-gc.js';
import { ACTIONS, actionsIn } from './actions.js';
import { App } from './components/app.js';
import { describeTitle } from './describe.js';
import { withholdImagesWhileFilmed } from './filmed-terminal.js';
import { isRecordingInView, nextTickMs } from './pace.js';
import { Controller } from './state/controller.js';
import type { Stores } from './state/preferences.js';
import { detectCapabilities } from './terminal/capabilities.js';
import { Display } from './terminal/display.js';
import { GraphicsProbe, mayHaveGraphics, mayTellBackground } from './terminal/graphics-probe.js';
import { listenForKeys, type Key } from './terminal/keys.js';
import { MOUSE_OFF, type MouseReport } from './terminal/mouse.js';
import { backgroundOfEnvironment } from './terminal/theme.js';

/** A few renders leave this much behind, and V8 would let it pile up to several times as much. */
const RENDER_GARBAGE_BYTES = 4e6;

/* Finds the action for a key, and runs it. */
function pressKey(ui: Controller, key: Key): void {
  ui.enqueue(() => {
    if (ui.entry && !['enter', 'esc', 'ctrl+c'].includes(key.name)) return ui.entry.type(key);
    const findAction = () => actionsIn(ui).find(({ keys }) => keys.includes(key.name));
    // Nobody asked for this question, so any other key puts it off until the next start.
    if (ui.view.name === 'repair' && !findAction()) ui.back();
    return findAction()?.run(ui, key.name);
  });
}

function pressHotkey(ui: Controller, option: HotkeyOption): void {
  ui.enqueue(() => ACTIONS.find(({ hotkey }) => hotkey === option)?.run(ui, ''));
}

export interface InterfaceOptions {
  recorder: RecorderCore;
  /** Undefined if changes are not to be stored. */
  stores: Stores | undefined;
  /** Offered for repair at the start. */
  cutOffFiles: CutOffFile[];
  /** Aborting it saves and quits. */
  signal: AbortSignal;
}

export interface Outcome {
  paths: string[];
  error: KrutError | undefined;
}

/** Runs the interface until the user quits, and leaves the terminal as it was found. */
export async function runInterface({
  recorder,
  stores,
  cutOffFiles,
  signal,
}: InterfaceOptions): Promise<Outcome> {
  const { stdin, stdout } = process;
  const display = new Display(stdout, detectCapabilities(process.env));
  display.useBackground(backgroundOfEnvironment(process.env));
  const probe = new GraphicsProbe(display, {
    graphics: mayHaveGraphics(process.env),
    background: mayTellBackground(process.env),
  });
  const gc = new PeriodicGc(0, RENDER_GARBAGE_BYTES);
  let quit = (): void => {};
  const quitting = new Promise<void>((resolve) => (quit = resolve));
  let isOver = false;
  let isQuitting = false;
  let isSuspending = false;
  let isMouseInUse = false;
  let crash: KrutError | undefined;
  let drawing: NodeJS.Immediate | undefined;

  const draw = (): void => {
    if (isOver) return;
    ui.poll();
    drawing = undefined;
    ink.rerender(<App ui={ui} display={display} />);
    paint();
    gc.collectIfGrown();
  };
  const paint = (): void => {
    display.title = describeTitle(ui);
    display.pictureBudget.isRecording = isRecordingInView(ui);
    display.paint();
  };
  const tick = (): void => {
    if (recorder.mayRedraw()) {
      ui.poll();
      if (!drawing) paint();
    }
    ticker = setTimeout(tick, nextTickMs(ui));
  };
  const changed = (): void => void (drawing ??= setImmediate(draw));
  const onHotkey = (option: HotkeyOption): void => pressHotkey(ui, option);
  const ui: Controller = new Controller({ recorder, stores, cutOffFiles, changed, quit, onHotkey });
  withholdImagesWhileFilmed(recorder, display, probe, draw);

  const takeTerminal = (): void => {
    stdin.setRawMode(true);
    display.open();
    probe.start();
    changed();
  };
  /** Resolves when no answer or mouse report is on its way. The shell would take it for typing. */
  const quietenTerminal = (): Promise<void> => {
    display.write(MOUSE_OFF);
    if (isMouseInUse) probe.drain();
    return probe.pause();
  };
  const releaseTerminal = (): void => {
    display.close();
    stdin.setRawMode(false);
  };
  const redraw = (): void => {
    display.invalidate();
    changed();
  };
  const suspend = async (): Promise<void> => {
    if (isSuspending) return;
    isSuspending = true;
    await quietenTerminal();
    isSuspending = false;
    if (isQuitting) return;
    releaseTerminal();
    // Signal the whole process group, as the terminal would. Otherwise a parent such as npx would keep the
    // shell waiting.
    process.kill(0, 'SIGTSTP');
    takeTerminal();
  };
  const onCrash = (error: unknown): void => {
    crash ??= toKrutError(error);
    quit();
  };

  // `debug` makes Ink write each frame whole and at once, which is what the display compares.
  const ink = render(null, {
    stdout: display.inkStream,
    debug: true,
    patchConsole: false,
    exitOnCtrlC: false,
  });
  ink.waitUntilExit().catch(onCrash);
  process.on('exit', () => display.close()).on('uncaughtException', onCrash);
  stdin.on('error', quit).on('end', quit);
  stdout.on('resize', redraw);
  // Unlike `resize`, this also comes when only the size of the font has changed.
  process.on('SIGWINCH', () => probe.measure());
  signal.addEventListener('abort', quit);
  if (signal.aborted) quit();
  takeTerminal();
  const onKey = (key: Key): void => {
    if (isQuitting) return;
    if (key.name === 'ctrl+z' && process.platform !== 'win32') void suspend();
    else if (key.name === 'ctrl+l') redraw();
    else pressKey(ui, key);
  };
  const onMouse = (report: MouseReport | undefined): void => {
    isMouseInUse = true;
    if (report && !isQuitting) display.mouse.route(report);
  };
  const stopListening = listenForKeys(stdin, onKey, probe, onMouse);
  let ticker = setTimeout(tick, nextTickMs(ui));
  ui.controls.preferences.reopen();

  const closeRemote = await acceptRemote(ui.controls.host, (text) =>
    ui.controls.messages.show(text, 'warning'),
  );

  await quitting;
  isQuitting = true;
  clearTimeout(ticker);
  const answered = quietenTerminal();
  const wasLive = ui.controls.isLive || ui.controls.phase === 'finishing';
  const remoteClosed = closeRemote();
  await ui.close();
  await Promise.all([remoteClosed, answered]);
  stopListening();
  isOver = true;
  releaseTerminal();
  stdin.pause();
  ink.unmount();
  const paths = ui.controls.files.items.map(({ path }) => path).reverse();
  return { paths, error: crash ?? (wasLive ? ui.controls.failure : undefined) };
}
