/* The one table of keys. It drives the keys themselves, the hint bar, the help view and the docs. */
import type { HotkeyOption } from '../config/options.js';
import { hasCamera } from '../config/settings.js';
import { EDITOR_ACTIONS } from './editor-actions.js';
import { RECORDINGS_ACTIONS } from './recordings-actions.js';
import type { AreaEditor } from './state/area-editor.js';
import type { Controller } from './state/controller.js';
import type { Form } from './state/form.js';

/** Where a key works. `entry` is while text is being typed. */
export type Scope = Controller['view']['name'] | 'entry';

export interface Action {
  scopes: readonly Scope[];
  keys: readonly string[];
  /** The keys as they are shown. */
  label: string;
  help: string;
  /** Its word in the hint bar; false while it would do nothing. */
  hint?: string | ((ui: Controller) => string | false);
  /** The last hints to be left out of a narrow bar. */
  essential?: true;
  hotkey?: HotkeyOption;
  /** The area screen lists it only if the source has this. */
  needs?: keyof AreaEditor['abilities'];
  run(ui: Controller, key: string): void | Promise<void>;
}

const DIALOGS = ['help', 'form', 'area'] as const;
const QUESTIONS = ['discard', 'repair'] as const;
const ANYWHERE = ['main', ...DIALOGS] as const;
const ARROWS: Record<string, [number, number]> = { left: [-1, 0], right: [1, 0], up: [0, -1], down: [0, 1] };
const VI: Record<string, string> = { h: 'left', l: 'right', k: 'up', j: 'down' };
const SCROLL: Record<string, number> = {
  up: -1,
  k: -1,
  down: 1,
  j: 1,
  pageup: -10,
  pagedown: 10,
  home: -999,
  end: 999,
};

const direction = (key: string): [number, number] =>
  ARROWS[VI[key.toLowerCase()] ?? key.replace('shift+', '')]!;

const onMain = (
  label: string,
  hint: Action['hint'],
  help: string,
  run: Action['run'],
  more?: Partial<Action>,
): Action => ({
  scopes: ['main'],
  keys: [label],
  ...{ label, hint, help, run, ...more },
});

const onArea = (
  label: string,
  help: string,
  run: (editor: AreaEditor, ui: Controller, key: string) => unknown,
  more?: Partial<Action>,
): Action => ({
  scopes: ['area'],
  keys: [label],
  run: (ui, key) => void (ui.view.name === 'area' && run(ui.view.editor, ui, key)),
  ...{ label, help, ...more },
});

const onForm = (
  label: string,
  keys: string[],
  hint: Action['hint'],
  help: string,
  run: (form: Form, key: string, ui: Controller) => unknown,
): Action => ({
  scopes: ['form'],
  run: (ui, key) => void (ui.view.name === 'form' && run(ui.view.form, key, ui)),
  ...{ label, keys, hint, help },
});

function recordHint({ controls }: Controller): string | false {
  if (controls.phase === 'waiting') return 'cancel';
  return controls.isLive
    ? 'stop'
    : controls.phase !== 'finishing' && (controls.obstacle ? 'retry' : 'record');
}

const isWorking = ({ controls }: Controller): boolean => !controls.obstacle;
const isOutsideMenu = ({ view }: Controller): boolean => view.name === 'form' && !view.form.menu;

export const ACTIONS: readonly Action[] = [
  {
    scopes: ['entry'],
    keys: ['enter'],
    label: 'enter',
    hint: 'accept',
    help: 'accept the text',
    run: (ui) => ui.submitEntry(),
  },
  {
    scopes: ['discard'],
    keys: ['y', 'Y'],
    label: 'y',
    hint: 'delete',
    help: 'delete the recording',
    run: (ui) => (ui.controls.discard(), ui.back()),
  },
  {
    scopes: ['discard'],
    keys: ['n', 'N', 'enter'],
    label: 'n',
    hint: 'keep',
    help: 'keep the recording',
    run: (ui) => ui.back(),
  },

  {
    scopes: ['repair'],
    keys: ['y', 'Y'],
    label: 'y',
    hint: 'repair',
    help: 'make a repaired copy',
    run: (ui) => ui.repairs.accept(),
  },
  {
    scopes: ['repair'],
    keys: ['n', 'N'],
    label: 'n',
    hint: 'leave it',
    help: 'do not ask again',
    run: (ui) => ui.repairs.decline(),
  },

  onForm('↑↓', Object.keys(SCROLL), 'choose', 'choose a setting', (form, key) => form.move(SCROLL[key]!)),
  {
    ...onForm(
      'enter',
      ['enter'],
      (ui) => (isOutsideMenu(ui) ? 'change' : 'take'),
      'change it',
      (form, _, ui) => (ui.entry = form.activate()),
    ),
    essential: true,
  },
  onForm(
    '/',
    ['/'],
    (ui) => isOutsideMenu(ui) && 'search',
    'search the settings',
    (form, _, ui) => form.menu ?? (ui.entry = form.search()),
  ),
  onForm(
    '←→',
    ['left', 'right', 'h', 'l'],
    undefined,
    'step through its values',
    (form, key) => form.menu ?? form.cycle(direction(key)[0]),
  ),
  onForm(
    'd',
    ['d', 'backspace', 'delete'],
    (ui) => isOutsideMenu(ui) && 'default',
    'go back to its default',
    (form) => form.menu ?? form.reset(),
  ),

  onArea('d', 'whole desktop', (editor) => editor.wholeDesktop(), { needs: 'desktop' }),
  onArea('m', 'next monitor', (editor) => editor.nextMonitor()),
  onArea('p', 'next preset size', (editor) => editor.nextPreset(), { needs: 'presets' }),
  onArea('n', 'type the numbers', (editor, ui) => (ui.entry = editor.typeNumbers()), { needs: 'desktop' }),
  onArea('w', 'pick a window', (editor) => editor.pickWindow(), { needs: 'windows' }),
  onArea('g', 'drag a rectangle', (editor) => editor.drag(), { needs: 'dragging' }),
  onArea('arrows', 'move', (editor, _, key) => editor.move(...direction(key)), {
    keys: [...Object.keys(ARROWS), ...'hjkl'],
    needs: 'desktop',
  }),
  onArea('shift+arrows', 'resize', (editor, _, key) => editor.resize(...direction(key)), {
    keys: [...Object.keys(ARROWS).map((key) => `shift+${key}`), ...'HJKL'],
    needs: 'desktop',
  }),
  onArea('.', 'fine or coarse steps', (editor) => editor.toggleStep(), { needs: 'desktop' }),
  {
    scopes: ['area'],
    keys: ['enter', 'a'],
    label: 'enter',
    hint: 'done',
    help: 'done',
    run: (ui) => ui.back(),
  },

  {
    scopes: ['help'],
    keys: Object.keys(SCROLL),
    label: '↑↓',
    hint: 'scroll',
    help: 'scroll',
    run: ({ view }, key) => void (view.name === 'help' && (view.scroll += SCROLL[key]!)),
  },
  { scopes: ['help'], keys: ['?'], label: '?', help: 'close the help', run: (ui) => ui.back() },
  {
    scopes: [...ANYWHERE, 'entry', ...QUESTIONS],
    keys: ['esc'],
    label: 'esc',
    hint: (ui) => (ui.entry ? 'cancel' : DIALOGS.some((name) => name === ui.view.name) && 'back'),
    help: 'go back, or dismiss a message',
    essential: true,
    run: (ui) => ui.back(),
  },

  onMain(
    'd',
    (ui) => ui.controls.obstacle?.kind === 'no-display' && 'demo',
    'use the demo picture when there is no display',
    ({ controls }) => {
      if (controls.obstacle?.kind === 'no-display') controls.useDemo();
    },
  ),
  onMain(
    'r',
    recordHint,
    'start or stop recording',
    (ui) => (ui.view.name === 'area' && ui.back(), ui.controls.toggleRecording()),
    {
      scopes: [...ANYWHERE, ...QUESTIONS],
      essential: true,
      hotkey: 'hotkeyRecord',
    },
  ),
  onMain(
    'space',
    ({ controls }) => controls.isLive && (controls.phase === 'paused' ? 'resume' : 'pause'),
    'pause or resume',
    (ui) => ui.controls.togglePause(),
    {
      scopes: ANYWHERE,
      hotkey: 'hotkeyPause',
    },
  ),
  onMain(
    'b',
    (ui) => ui.controls.isLive && ui.status?.replayMs !== undefined && 'save replay',
    'save the replay, and go on',
    (ui) => ui.controls.saveReplay(),
    { hotkey: 'hotkeyReplay' },
  ),
  onMain(
    'n',
    (ui) => ui.controls.isLive && 'chapter',
    'start a new chapter',
    (ui) => ui.controls.mark(),
    { hotkey: 'hotkeyMark' },
  ),
  onMain(
    'e',
    ({ exports, controls }) => !controls.isLive && exports.isPossible && 'export',
    'export the chosen file, as edited',
    (ui) => ui.exports.exportChosen(),
  ),
  onMain(
    'E',
    ({ exports }) => !!exports.progress && 'cancel export',
    'cancel the running export',
    (ui) => ui.exports.cancel(),
  ),
  onMain(
    'enter',
    ({ controls }) => !controls.isLive && controls.files.items.length > 0 && 'open',
    'open the chosen file',
    (ui) => ui.controls.openSelected(),
  ),
  onMain(
    's',
    (ui) => isWorking(ui) && 'snapshot',
    'take a snapshot',
    (ui) => void ui.controls.snapshot(),
    { hotkey: 'hotkeySnapshot' },
  ),
  onMain(
    'a',
    ({ controls }) => !controls.isLive && controls.obstacle?.kind !== 'no-display' && 'area',
    'choose the area',
    (ui) => ui.openArea(),
  ),
  onMain(
    'x',
    (ui) => ui.controls.isLive && 'discard',
    'discard the recording (asks first)',
    (ui) => {
      if (ui.controls.isLive) ui.view = { name: 'discard' };
    },
  ),
  ...RECORDINGS_ACTIONS,
  ...EDITOR_ACTIONS,
  onMain('o', 'settings', 'change any setting', (ui) => ui.openSettings()),
  onMain(
    't',
    (ui) => !ui.controls.isLive && 'timer',
    'set a countdown, clock times or a length',
    (ui) => ui.openTimer(),
  ),
  onMain(
    'f',
    (ui) => isWorking(ui) && 'follow',
    'make the area follow the mouse',
    (ui) => ui.live.toggleFollow(),
    { hotkey: 'hotkeyFollow' },
  ),
  onMain(
    'z',
    (ui) => isWorking(ui) && 'zoom',
    'zoom in on the pointer, or out',
    (ui) => ui.live.toggleZoom(),
    { hotkey: 'hotkeyZoom' },
  ),
  onMain(
    'u',
    (ui) => !!ui.status?.sound && (ui.controls.settings.mute ? 'unmute' : 'mute'),
    'mute or unmute',
    (ui) => ui.live.toggleMute(),
  ),
  onMain('+ -', 'fps', 'raise or lower the fps', (ui, key) => ui.live.stepFps('+='.includes(key) ? 1 : -1), {
    keys: [...'+=-_'],
  }),
  onMain(
    '[ ]',
    'quality',
    'lower or raise the quality',
    (ui, key) => ui.live.stepQuality(key === ']' ? 1 : -1),
    { keys: [...'[]'] },
  ),
  onMain('< >', undefined, 'zoom less or more', (ui, key) => ui.live.stepZoom('>.'.includes(key) ? 1 : -1), {
    keys: [...'<,>.'],
  }),
  onMain(
    '1 2',
    undefined,
    "lower or raise the microphone's gain",
    (ui, key) => ui.live.stepGain('micGain', key === '2' ? 1 : -1),
    { keys: [...'12'] },
  ),
  onMain(
    '3 4',
    undefined,
    "the same for the desktop's sound",
    (ui, key) => ui.live.stepGain('systemGain', key === '4' ? 1 : -1),
    { keys: [...'34'] },
  ),
  onMain(
    'c',
    (ui) => hasCamera(ui.controls.settings) && 'camera',
    'show or hide the camera',
    (ui) => ui.live.toggleCamera(),
  ),
  onMain('i', 'keys', 'caption shortcuts, all keys or none', (ui) => ui.live.cycleKeys()),
  onMain('m', 'cursor', 'change the cursor style', (ui) => ui.live.cycleCursor()),
  onMain('p', 'preview', 'show or hide the preview', (ui) => ui.live.togglePreview()),
  onMain('v', 'details', 'show or hide the details', (ui) => void (ui.showsDetails = !ui.showsDetails)),
  onMain('↑↓', undefined, 'choose a file', (ui, key) => ui.controls.files.move(SCROLL[key]!), {
    keys: Object.keys(SCROLL),
  }),
  onMain('?', 'help', 'show the keys', (ui) => void (ui.view = { name: 'help', scroll: 0 }), {
    essential: true,
  }),
  onMain('q', 'quit', 'save and quit (also Ctrl+C)', (ui) => ui.quit(), {
    scopes: [...ANYWHERE, ...QUESTIONS],
    essential: true,
  }),
  {
    scopes: [...ANYWHERE, 'entry', ...QUESTIONS],
    keys: ['ctrl+c'],
    label: '',
    help: '',
    run: (ui) => ui.quit(),
  },
];

/** The actions that are shown for a scope. */
export const listedActions = (scope: Scope): Action[] =>
  ACTIONS.filter(({ scopes, label }) => label && scopes.includes(scope));

export function actionsIn(ui: Controller): Action[] {
  const scope = ui.entry ? 'entry' : ui.view.name;
  return ACTIONS.filter(({ scopes }) => scopes.includes(scope));
}
