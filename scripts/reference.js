// Writes docs/options.md and docs/keys.md from the tables that the program itself uses. With --check it only compares.
import { readFileSync, writeFileSync } from 'node:fs';
import { describeOption } from '../dist/cli/flags.js';
import { describeDefault, GROUPS, OPTION_KEYS, optionName, OPTIONS } from '../dist/config/options.js';
import { listedActions } from '../dist/ui/actions.js';

const NOTE = '<!-- Made by `npm run docs`. Change the table in src, not this file. -->';
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

function optionRow(key) {
  const { short, placeholder, live, transient, type } = OPTIONS[key];
  const flag = placeholder
    ? `${short ? `-${short}, ` : ''}--${optionName(key)} ${placeholder}`
    : `--[no-]${optionName(key)}`;
  const notes = [
    placeholder && !type.choices && `Takes ${type.expected}.`,
    live && 'Live.',
    transient && 'Not stored.',
  ];
  const text = describeOption(key);
  return [
    `\`${flag}\``,
    describeDefault(key),
    [`${text[0].toUpperCase()}${text.slice(1)}.`, ...notes].filter(Boolean).join(' '),
  ];
}

const options = [
  '# Options',
  NOTE,
  'Each is a flag of `krut-tui`, a row of its settings screen, and a name for `krut-tui config`. `record` takes all but the Interface group. ' +
    'A live option takes effect during a recording.',
  ...GROUPS.flatMap((group) => [
    `## ${group}`,
    table(
      ['Option', 'Default', 'Meaning'],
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
  'These work on X11 while the TUI is open, whatever the lock keys are.',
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
