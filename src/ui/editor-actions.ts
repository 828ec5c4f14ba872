/* The rows of the key table for drawing a box on a recording, and for sending it. */
import { clamp } from '../screen-data/geometry.js';
import type { Controller } from './state/controller.js';
import type { BoxEditor } from './state/recordings/box-editor.js';
import type { SendMenu } from './state/recordings/export-commands.js';

type Run<State> = (state: State, key: string, ui: Controller) => void;

const STEPS: Record<string, [number, number]> = {
  ...{ left: [-1, 0], right: [1, 0], up: [0, -1], down: [0, 1] },
  ...{ h: [-1, 0], l: [1, 0], k: [0, -1], j: [0, 1] },
};
const SHIFTED = Object.keys(STEPS).map((key) => (key.length > 1 ? `shift+${key}` : key.toUpperCase()));

const stepOf = (key: string): [number, number] => STEPS[key.replace('shift+', '').toLowerCase()]!;

const onBox = (label: string, keys: string[], hint: string, help: string, run: Run<BoxEditor>) => ({
  ...{ scopes: ['box'] as const, label, keys, hint, help },
  run: (ui: Controller, key: string) => void (ui.view.name === 'box' && run(ui.view.editor, key, ui)),
});

const onSend = (label: string, keys: string[], hint: string, help: string, run: Run<SendMenu>) => ({
  ...{ scopes: ['send'] as const, label, keys, hint, help },
  run: (ui: Controller, key: string) => void (ui.view.name === 'send' && run(ui.view.menu, key, ui)),
});

export const EDITOR_ACTIONS = [
  onBox('enter', ['enter'], 'done', 'take the box', (editor, _, ui) => (editor.accept(), ui.back())),
  onBox('esc', ['esc'], 'cancel', 'leave the edit as it was', (editor, _, ui) => (editor.close(), ui.back())),
  onBox('←→↑↓', Object.keys(STEPS), 'move', 'move the box', (editor, key) => editor.move(...stepOf(key))),
  onBox('shift+←→↑↓', SHIFTED, 'size', 'resize the box', (editor, key) => editor.resize(...stepOf(key))),
  onBox('+ -', [...'+-='], 'magnify', 'magnify the picture, for finer steps', (editor, key) =>
    editor.magnify(key === '-' ? -1 : 1),
  ),
  onBox(
    't',
    ['t'],
    'type',
    'type the size and place',
    (editor, _, ui) => (ui.entry = editor.askForNumbers()),
  ),

  onSend('enter', ['enter', 'y'], 'copy to clipboard', 'put the file on the clipboard', (menu, _, ui) => {
    ui.back();
    menu.send('clipboard');
  }),
  onSend('f', ['f'], 'show in folder', 'show the file in its folder', (menu, _, ui) => {
    ui.back();
    menu.send('folder');
  }),
  onSend('↑↓', ['up', 'down', 'k', 'j'], 'choose', 'choose a format and size', (menu, key) => {
    menu.position = clamp(menu.position + stepOf(key)[1], 0, menu.presets.length - 1);
  }),
  { ...onSend('esc', ['esc'], 'back', 'send nothing', (_, __, ui) => ui.back()), essential: true as const },
];
