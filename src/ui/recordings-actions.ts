/* The rows of the key table for the recordings screen. The hint bar leaves out the later ones first. */
import type { Controller } from './state/controller.js';
import type { BoxKey } from './state/recordings/box-editor.js';
import type { RecordingsScreen } from './state/recordings/recordings-screen.js';

type Hint = string | ((screen: RecordingsScreen, ui: Controller) => string | false);
type Run = (screen: RecordingsScreen, key: string, ui: Controller) => void | Promise<void>;

const ROW_STEPS: Record<string, number> = {
  ...{ up: -1, k: -1, pageup: -10, home: -Infinity },
  ...{ down: 1, j: 1, pagedown: 10, end: Infinity },
};
const SECONDS: Record<string, number> = { left: -1, h: -1, right: 1, l: 1 };
const LONG_SECONDS: Record<string, number> = { 'shift+left': -10, H: -10, 'shift+right': 10, L: 10 };

const row = (label: string, keys: string[], hint: Hint | undefined, help: string, run: Run) => ({
  scopes: ['recordings'] as const,
  hint: typeof hint === 'function' ? (ui: Controller) => hint(ui.recordings!, ui) : hint,
  run: (ui: Controller, key: string) => run(ui.recordings!, key, ui),
  ...{ label, keys, help },
});

const essential = <Row>(action: Row) => ({ ...action, essential: true as const });

/** A key for the player, which a recording in progress has none of. */
const onPlayer: typeof row = (label, keys, hint, help, run) =>
  row(label, keys, hint, help, (screen, key, ui) => (screen.files.requireFinished(), run(screen, key, ui)));

const onEditor: typeof row = (label, keys, hint, help, run) =>
  row(label, keys, hint, help, (screen, key, ui) => (screen.files.requireEditable(), run(screen, key, ui)));

const isPlayable = ({ transport }: RecordingsScreen): boolean => !!transport.player.facts?.durationMs;
const isEditing = ({ transport, editor }: RecordingsScreen): boolean =>
  transport.isWatching && !!editor.history;
const whileWatching = (word: string) => (screen: RecordingsScreen) => screen.transport.isWatching && word;
const whileEditing = (word: string) => (screen: RecordingsScreen) => isEditing(screen) && word;
const whileMarked = (word: string) => (screen: RecordingsScreen) =>
  isEditing(screen) && screen.transport.points.isSet && word;
const whileBrowsing = (word: string) => (screen: RecordingsScreen) =>
  !screen.transport.isWatching && screen.list.selected?.isLive === false && word;

const openBox = (ui: Controller, key: BoxKey, isChosen = false): void =>
  ui.recordings!.editor.drawBox(
    key,
    (editor) => void (ui.view = { name: 'box', editor }),
    isChosen ? ui.recordings!.editor.chosen : undefined,
  );

const drawsBox = (label: string, key: BoxKey, help: string) =>
  onEditor(
    label,
    [label],
    (screen) => isEditing(screen) && !!screen.transport.player.facts?.picture && key,
    help,
    (_, __, ui) => openBox(ui, key),
  );

function goBack({ transport }: RecordingsScreen, ui: Controller): void {
  if (!transport.isWatching) return ui.closeRecordings();
  transport.pause();
  transport.isWatching = false;
}

export const RECORDINGS_ACTIONS = [
  {
    scopes: ['main'] as const,
    keys: ['l'],
    label: 'l',
    hint: 'edit & send',
    essential: true as const,
    help: 'list the recordings, to play, edit and send them',
    run: (ui: Controller) => ui.openRecordings(),
  },

  onPlayer(
    'space',
    ['space'],
    (screen) => isPlayable(screen) && (screen.transport.player.playing ? 'pause' : 'play'),
    'play or pause, as edited',
    ({ transport }) => transport.togglePlay(),
  ),
  row(
    'E',
    ['E'],
    (_, { exports }) => !!exports.progress && 'cancel',
    'cancel the running export',
    (_, __, ui) => ui.exports.cancel(),
  ),
  row(
    'f',
    ['f'],
    ({ transport }) => !!transport.player.facts?.cutOffPaths.length && 'repair',
    'fix a cut-off file, in a repaired copy',
    ({ files }) => files.repair(),
  ),
  onPlayer(
    'tab',
    ['tab'],
    (screen) => !screen.transport.isWatching && isPlayable(screen) && !!screen.editor.history && 'edit',
    'switch between the list and the editor',
    (screen, _, ui) => (screen.transport.isWatching ? goBack(screen, ui) : screen.transport.step(0)),
  ),
  onPlayer(
    'i o',
    ['i', 'o'],
    whileWatching('mark'),
    'mark the start or end of a range',
    ({ transport }, key) => transport.setPoint(key === 'i' ? 'in' : 'out'),
  ),
  onEditor('x', ['x'], whileMarked('remove'), 'remove the range', ({ editor }) => editor.cut()),
  onEditor(
    '< >',
    [...'<>'],
    (screen) =>
      whileMarked('speed')(screen) ||
      (screen.editor.chosen?.key === 'speed' && whileEditing('speed')(screen)),
    'slow down or speed up the range, or all',
    ({ editor }, key) => editor.changeSpeed(key === '>' ? 1 : -1),
  ),
  onEditor(
    'm',
    ['m'],
    (screen) => !!screen.transport.player.facts?.sound && whileMarked('mute')(screen),
    'mute the range, or all',
    ({ editor }) => editor.mute(),
  ),
  onEditor(
    'u',
    ['u'],
    (screen) =>
      whileMarked('unmark')(screen) || (!!screen.editor.history?.canUndo && whileEditing('undo')(screen)),
    'unmark the range, or undo',
    ({ editor }) => editor.undo(),
  ),
  onEditor(
    'U',
    ['U', 'ctrl+r', 'ctrl+y'],
    (screen) => !!screen.editor.history?.canRedo && whileEditing('redo')(screen),
    'redo',
    ({ editor }) => editor.redo(),
  ),
  row(
    'y',
    ['y'],
    (screen) => isPlayable(screen) && 'send',
    'send it: to the clipboard or its folder',
    ({ output, files }, _, ui) => {
      ui.view = { name: 'send', menu: output.askToSend(files.requireFinished()) };
    },
  ),
  onEditor(
    'd',
    ['d', 'backspace', 'delete'],
    (screen) => !!screen.editor.chosen && whileEditing('drop')(screen),
    'drop the chosen edit',
    ({ editor }) => editor.drop(),
  ),
  row(
    'enter',
    ['enter'],
    (screen) =>
      whileBrowsing('open')(screen) || (!!screen.editor.chosen?.box && whileEditing('move box')(screen)),
    "move the chosen box, or open the desktop's player",
    (screen, _, ui) => {
      const { chosen } = screen.editor;
      // The desktop's player would show the recording without its edit.
      if (!isEditing(screen) || screen.editor.items.length === 0) screen.files.open();
      else if (chosen?.box) openBox(ui, chosen.key as BoxKey, true);
      else ui.controls.messages.show('Choose an edit that has a box first, with the up and down arrows.');
    },
  ),
  onEditor(
    '{ }',
    [...'{}'],
    (screen) => screen.editor.chosen?.key === 'zoom' && whileEditing('shift')(screen),
    'move the chosen edit earlier or later',
    ({ editor }, key) => editor.move(key === '}' ? 1 : -1),
  ),
  onPlayer('←→', Object.keys(SECONDS), whileWatching('seek'), 'seek by a second', ({ transport }, key) =>
    transport.skip(SECONDS[key]!),
  ),
  onPlayer('shift+←→', Object.keys(LONG_SECONDS), undefined, 'seek by ten seconds', ({ transport }, key) =>
    transport.skip(LONG_SECONDS[key]!),
  ),
  onPlayer(', .', [...',.'], whileWatching('frame'), 'step back or on by one frame', ({ transport }, key) =>
    transport.step(key === '.' ? 1 : -1),
  ),
  onPlayer(
    '+ -',
    [...'+-='],
    whileWatching('timeline'),
    'zoom the timeline in or out',
    ({ transport }, key) => transport.zoom(key === '-' ? -1 : 1),
  ),
  drawsBox('R', 'redact', 'hide something wherever it shows'),
  drawsBox('b', 'mask', 'put a black box on the range, or all'),
  drawsBox('C', 'crop', 'crop the picture'),
  drawsBox('z', 'zoom', 'zoom in for the range, or three seconds'),
  onEditor('a', ['a'], undefined, 'find zooms on clicking and typing', ({ editor }) => editor.findZooms()),
  onEditor('w', ['w'], undefined, 'shorten still and silent waits, or keep them', ({ editor }) =>
    editor.toggleSkipIdle(),
  ),
  row(
    's',
    ['s'],
    whileMarked('save range'),
    'save the range, or the edit, as a new file',
    ({ output, files }) => output.save(files.requireFinished()),
  ),
  row(
    'e',
    ['e'],
    (screen) =>
      isPlayable(screen) && !!screen.editor.history && !!screen.transport.player.facts?.picture && 'export',
    'export it or the range, in any format and size',
    ({ output, files }, _, ui) => void (ui.entry = output.askToExport(files.requireFinished())),
  ),
  onPlayer(
    '[ ]',
    [...'[]'],
    whileWatching('chapter'),
    'go to a chapter, mark, edit or end',
    ({ transport, editor }, key) =>
      transport.goToMark(
        key === ']' ? 1 : -1,
        editor.items.flatMap(({ from, to }) => [from ?? [], to ?? []].flat()),
      ),
  ),
  onPlayer(
    '0-9',
    [...'0123456789'],
    whileWatching('jump'),
    'jump to that tenth of the timeline',
    ({ transport }, key) => transport.jump(Number(key) / 10),
  ),
  row(
    'n',
    ['n'],
    whileBrowsing('rename'),
    'rename it',
    ({ files }, _, ui) => void (ui.entry = files.askToRename()),
  ),
  row(
    'D',
    ['D'],
    whileBrowsing('delete'),
    'move the file to the trash (asks first)',
    ({ files }, _, ui) => void (ui.view = { name: 'delete', ...files.askToDelete() }),
  ),
  row('c', ['c'], whileBrowsing('copy path'), 'copy its path', (screen) => screen.copyPath()),
  row(
    '↑↓',
    Object.keys(ROW_STEPS),
    whileBrowsing('choose'),
    'choose a recording, or an edit',
    (screen, key) =>
      isEditing(screen) && screen.editor.items.length > 0
        ? screen.editor.chooseNext(ROW_STEPS[key]!)
        : screen.choose(ROW_STEPS[key]!),
  ),
  row(
    'r',
    ['r'],
    ({ list }, { controls }) => (controls.isLive ? 'stop' : !list.selected && 'record'),
    'start or stop recording',
    (_, __, ui) => {
      if (!ui.controls.isLive) ui.closeRecordings();
      return ui.controls.toggleRecording();
    },
  ),
  essential(
    row('?', ['?'], 'help', 'show the keys', (_, __, ui) => void (ui.view = { name: 'help', scroll: 0 })),
  ),
  essential(
    row('esc', ['esc'], 'back', 'back to the list, or the recorder', (screen, _, ui) => goBack(screen, ui)),
  ),
  {
    ...row('q', ['q', 'ctrl+c'], undefined, 'save and quit', (_, __, ui) => ui.quit()),
    scopes: ['recordings', 'delete', 'box', 'send'] as const,
  },

  {
    scopes: ['delete'] as const,
    keys: ['y', 'Y'],
    label: 'y',
    hint: 'delete',
    help: 'delete the recording',
    async run(ui: Controller) {
      const { view } = ui;
      ui.back();
      const next = view.name === 'delete' ? await view.confirm() : undefined;
      if (next) ui.view = { name: 'delete', ...next };
    },
  },
  {
    scopes: ['delete'] as const,
    keys: ['n', 'N', 'enter', 'esc'],
    label: 'n',
    hint: 'keep',
    help: 'keep the recording',
    run: (ui: Controller) => ui.back(),
  },
];
