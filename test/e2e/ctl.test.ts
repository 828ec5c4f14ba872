import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { Terminal } from '../support/terminal.js';

async function ctl(desktop, ...args) {
  const { code, stdout, stderr } = await desktop.krut('ctl', '--json', ...args).exited;
  return code === 0 ? JSON.parse(stdout) : `${code} ${stderr}`;
}

test('ctl drives the TUI with every verb', async () => {
  const desktop = new Desktop();
  const terminal = await Terminal.open(desktop, [
    '--source',
    'demo',
    '--area',
    '400x300',
    '--replay',
    '2s',
    '-o',
    'out/a.avi',
  ]);
  expect(await ctl(desktop, 'pause')).toMatch(/^1 .*Nothing is being recorded/);
  const steps = [
    [['status'], { state: 'idle', pid: terminal.pid, levels: { left: expect.any(Number) } }],
    [['start'], { state: 'recording' }],
    [['pause'], { state: 'paused' }],
    [['resume'], { state: 'recording' }],
    [['fps', '15'], { fps: 15 }],
    [['quality', '40'], { quality: 40 }],
    [['follow'], { followMouse: true }],
    [['zoom'], { zoom: 2 }],
    [['mic-gain', '-6'], { micGain: -6 }],
    [['snapshot'], { files: [expect.stringMatching(/out\/krut-.*png$/)] }],
    [['save'], { state: 'recording', files: [desktop.path('out/a.avi')] }],
    [['toggle'], { state: 'idle' }],
    [['toggle'], { state: 'recording' }],
    [['stop'], { state: 'idle', files: [desktop.path('out/a_3.avi')] }],
  ];
  for (const [args, expected] of steps)
    expect(await ctl(desktop, ...args), args.join(' ')).toMatchObject(expected);
  await terminal.shows(/follows the mouse[^]*15 fps +quality 40/);
  expect(await ctl(desktop, 'fps', '0')).toMatch(/^2 .*from 0.001 to 240/);
});
