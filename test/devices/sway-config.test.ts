import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hotkeysBoundIn } from '../../src/devices/hotkeys/sway-config.js';
import { scratch } from '../support/processes.js';

test('bindings are found through variables, blocks and includes, and not in comments or other modes', () => {
  const folder = scratch();
  mkdirSync(join(folder, 'conf.d'));
  writeFileSync(
    join(folder, 'conf.d/keys'),
    'bindsym --to-code {\r\n  $mod+Shift+Return exec foot\r\n}\r\ninclude ../config',
  );
  const lines = [
    'set $mod Mod4',
    'include "conf.d/*"',
    'include absent',
    'bindsym --release Mod1+Control+R \\',
    'exec x',
    '# bindsym $mod+a kill',
    'mode "resize" {',
    'bindsym $mod+b nop',
    '}',
    'mode default bindsym $mod+Prior nop',
    'bindsym $mod+c nop',
    'unbindsym $mod+c',
  ];
  writeFileSync(join(folder, 'config'), lines.join('\n'));
  expect([...hotkeysBoundIn(join(folder, 'config'))]).toEqual([
    'shift+super+enter',
    'ctrl+alt+r',
    'super+pageup',
  ]);
});

test('no text before a binding hides it', () => {
  const path = join(scratch(), 'config');
  const word = fc.oneof(
    fc.constantFrom('set', 'include', 'mode', 'default', 'bindsym', '$a', '*', '[', '}', '\n'),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(word), (words) => {
      writeFileSync(path, `${words.join(' ')}\n${'}\n'.repeat(words.length + 1)}bindsym F9 nop`);
      expect(hotkeysBoundIn(path).has('f9')).toBe(true);
    }),
  );
});
