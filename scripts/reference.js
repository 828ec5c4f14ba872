// Writes docs/options.md and docs/keys.md from the tables that the program itself uses. With --check it only compares.
import { readFileSync, writeFileSync } from 'node:fs';
import { hotkey } from '../dist/config/hotkey.js';
import { describeDefault, GROUPS, OPTION_KEYS, optionName, OPTIONS } from '../dist/config/options.js';
import { clockTime, rectangle, scale } from '../dist/config/values.js';
import { listedActions } from '../dist/ui/actions.js';

const NOTE = '<!-- Made by `npm run docs`. Change the table in src, not this file. -->';
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

/** How the value that each placeholder stands for is written. */
const SYNTAX = {
  N: 'a number, like `12.5` or `12,5`; rates also take fractions, like `30000/1001`',
  HZ: 'a whole number, like `44100` or `44.1k`',
  TIME: '`90`, `90s`, `1m30s`, `1:30`, `1,5s` or `500ms`; a bare number is seconds',
  MS: 'a TIME in which a bare number is milliseconds',
  'HH:MM': clockTime.expected,
  SIZE: '`500MB` or `1.5GiB`; a bare number is bytes',
  'WxH+X+Y': `${rectangle.expected}; the second form is what \`slurp\` prints`,
  'FACTOR|WxH': `${scale.expected}; also \`hd\`, \`fhd\`, \`qhd\`, \`uhd\`, \`4k\`, \`8k\`, and ffmpeg's \`-1:720\` and \`1280:-1\``,
  KEYS: hotkey.expected,
};

function optionRow(key) {
  const { short, placeholder, live, transient, type, help } = OPTIONS[key];
  const flag = placeholder
    ? `${short ? `-${short}, ` : ''}--${optionName(key)} ${placeholder}`
    : `--[no-]${optionName(key)}`;
  const values = placeholder && (type.choices?.join(', ') ?? type.range);
  const meaning = [`${help[0].toUpperCase()}${help.slice(1)}.`, live && 'Live.', transient && 'Not stored.'];
  return [`\`${flag}\``, values ?? '', describeDefault(key), meaning.filter(Boolean).join(' ')];
}

const options = [
  '# Options',
  NOTE,
  'Each is a flag of `krut-tui`, a row of its settings screen, and a name for `krut-tui config`. `record` takes all but the Interface group. ' +
    'A live option takes effect during a recording.',
  '## Values',
  table(
    ['Placeholder', 'Written as'],
    Object.entries(SYNTAX).map(([placeholder, syntax]) => [`\`${placeholder}\``, syntax]),
  ),
  'Any number may have a decimal comma, or its thousands set apart, as in `48 000` or `1,000,000`. A single point is always a decimal point. ' +
    'A single comma before three digits could be either. It marks thousands where no decimal fits, as in `--sample-rate 48,000`, ' +
    'and decimals in `1:30,500` and in NTSC rates like `23,976`. Otherwise the value is refused, as `1,000MB` is.',
  '`--scale` keeps the shape and never enlarges: `720p` limits the height to 720, whatever the width. ' +
    'For `--virtual` and `--thumbnail`, `720p` is 1280x720.',
  '`WxH+X+Y` counts real pixels. On Wayland, `X,Y WxH` counts logical ones, as `slurp` does; ' +
    'see [platforms.md](platforms.md#wayland).',
  'Letter case does not matter. `krut-tui devices` lists the names of monitors and sound sources.',
  ...GROUPS.flatMap((group) => [
    `## ${group}`,
    table(
      ['Option', 'Values', 'Default', 'Meaning'],
      OPTION_KEYS.filter((key) => OPTIONS[key].group === group).map(optionRow),
    ),
  ]),
];

const keyTable = (actions) =>
  table(
    ['Key', 'Action'],
    actions.map(({ label, help }) => [`\`${label}\``, help]),
  );
const only = (scope) => listedActions(scope).filter(({ scopes }) => scopes.length === 1);
const keys = [
  '# Keys',
  NOTE,
  keyTable(listedActions('main')),
  '`hjkl` work as arrows. Ctrl+Z suspends, and Ctrl+L redraws.',
  '## From any window',
  'These work while the TUI or `record` runs; [platforms.md](platforms.md#hotkeys) says on which desktops.',
  table(
    ['Default', 'Option', 'Action'],
    listedActions('main').flatMap(({ hotkey, help }) =>
      hotkey ? [[`\`${OPTIONS[hotkey].default}\``, `\`--${optionName(hotkey)}\``, help]] : [],
    ),
  ),
  '## Area',
  keyTable(only('area')),
  '## Settings and timer',
  keyTable(only('form')),
  '## Recordings',
  keyTable(listedActions('recordings')),
  '## Drawing a box',
  keyTable(only('box')),
  '## Sending',
  keyTable(only('send')),
];

for (const [name, blocks] of Object.entries({ options, keys })) {
  const file = new URL(`../docs/${name}.md`, import.meta.url);
  const text = `${blocks.join('\n\n')}\n`;
  if (!process.argv.includes('--check')) writeFileSync(file, text);
  else if (readFileSync(file, 'utf8') !== text) {
    console.error(`docs/${name}.md is out of date. Run npm run docs.`);
    process.exitCode = 1;
  }
}
