/* The rows of the key table for the recordings screen. */
import type { Controller } from './state/controller.js';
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
const onPlayer = (label: string, keys: string[], hint: Hint | undefined, help: string, run: Run) =>
  row(label, keys, hint, help, (screen, key, ui) => (screen.files.requireFinished(), run(screen, key, ui)));

const isPlayable = ({ transport }: RecordingsScreen): boolean => !!transport.player.facts?.durationMs;
const whileWatching = (word: string) => (screen: RecordingsScreen) => screen.transport.isWatching && word;
const whileBrowsing = (word: string) => (screen: RecordingsScreen) =>
  !screen.transport.isWatching && screen.list.selected?.isLive === false && word;

function exportHint(screen: RecordingsScreen, { exports }: Controller): string | false {
  return exports.progress ? 'cancel' : isPlayable(screen) && screen.files.canExport && 'export';
}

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
    hint: 'list',
    help: 'list the recordings, to play, cut or export them',
    run: (ui: Controller) => ui.openRecordings(),
  },

  onPlayer(
    'space',
    ['space'],
    (screen) => isPlayable(screen) && (screen.transport.player.playing ? 'pause' : 'play'),
    'play or pause',
    ({ transport }) => transport.togglePlay(),
  ),
  row(
    'f',
    ['f'],
    ({ transport }) => !!transport.player.facts?.cutOffPaths.length && 'repair',
    'fix a cut-off file, in a repaired copy',
    ({ files }) => files.repair(),
  ),
  row(
    's',
    ['s'],
    ({ transport }) => transport.points.isSet && 'save cut',
    'save the cut as a new file',
    ({ files }) => files.saveCut(),
  ),
  onPlayer('i o', ['i', 'o'], whileWatching('trim'), 'set the in or out point', ({ transport }, key) =>
    transport.setPoint(key === 'i' ? 'in' : 'out'),
  ),
  onPlayer(', .', [...',.'], whileWatching('frame'), 'step back or on by one frame', ({ transport }, key) =>
    transport.step(key === '.' ? 1 : -1),
  ),
  row('e', ['e'], exportHint, 'export it or the cut, or cancel that', ({ files }, _, ui) =>
    ui.exports.progress ? ui.exports.cancel() : void (ui.entry = files.askToExport()),
  ),
  onPlayer('←→', Object.keys(SECONDS), whileWatching('seek'), 'seek by a second', ({ transport }, key) =>
    transport.skip(SECONDS[key]!),
  ),
  onPlayer('shift+←→', Object.keys(LONG_SECONDS), undefined, 'seek by ten seconds', ({ transport }, key) =>
    transport.skip(LONG_SECONDS[key]!),
  ),
  onPlayer(
    '[ ]',
    [...'[]'],
    whileWatching('chapter'),
    'go to a chapter, cut point or end',
    ({ transport }, key) => transport.goToMark(key === ']' ? 1 : -1),
  ),
  onPlayer('0-9', [...'0123456789'], whileWatching('jump'), 'jump to that tenth', ({ transport }, key) =>
    transport.jump(Number(key) / 10),
  ),
  onPlayer(
    'u',
    ['u'],
    ({ transport }) => transport.points.isSet && 'unset',
    'unset the in and out points',
    ({ transport }) => transport.clearPoints(),
  ),
  row(
    'n',
    ['n'],
    whileBrowsing('rename'),
    'rename it',
    ({ files }, _, ui) => void (ui.entry = files.askToRename()),
  ),
  row(
    'x',
    ['x', 'delete'],
    whileBrowsing('delete'),
    'delete it (asks first)',
    ({ files }, _, ui) => void (ui.view = { name: 'delete', ...files.askToDelete() }),
  ),
  row('c', ['c'], whileBrowsing('copy'), 'copy its path', (screen) => screen.copyPath()),
  row('enter', ['enter'], whileBrowsing('open'), "open it in the desktop's player", ({ files }) =>
    files.open(),
  ),
  row('↑↓', Object.keys(ROW_STEPS), whileBrowsing('choose'), 'choose a recording', (screen, key) =>
    screen.choose(ROW_STEPS[key]!),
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
    scopes: ['recordings', 'delete'] as const,
  },

  {
    scopes: ['delete'] as const,
    keys: ['y', 'Y'],
    label: 'y',
    hint: 'delete',
    help: 'delete the recording',
    run(ui: Controller) {
      const { view } = ui;
      ui.back();
      return view.name === 'delete' ? view.confirm() : undefined;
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
