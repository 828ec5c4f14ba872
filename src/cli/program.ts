/* The commands and their help. Each command's code is loaded only when it runs, so `record` never loads Ink. */
import { createRequire } from 'node:module';
import { Command, Option } from 'commander';
import { usageError } from '../config/errors.js';
import { OPTION_KEYS, optionOf, type OptionKey } from '../config/options.js';
import { parseValue } from '../config/settings.js';
import { oneOf, quoted } from '../config/text.js';
import { size } from '../config/values.js';
import { addOptions, readFlags } from './flags.js';
import type { Invocation } from './invocation.js';
import { tell } from './terminal.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

const RECORD_KEYS = OPTION_KEYS.filter((key) => optionOf(key).group !== 'Interface');
const SNAPSHOT_KEYS: OptionKey[] = [
  'source',
  'monitor',
  'area',
  'window',
  'mask',
  'cursor',
  'quality',
  'output',
  'outputDir',
  'overwrite',
  'delay',
];

const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;

/** Adds the options of a command that captures. Returns a function that reads them once they are parsed. */
function captures(command: Command, keys: readonly OptionKey[]): () => Invocation {
  command.option('--no-config', 'ignore the stored settings');
  const select = new Option('--select', 'first drag a rectangle or click a window; Esc cancels');
  addOptions(command, keys).addOption(select.helpGroup('Screen:').conflicts(['area', 'monitor', 'window']));
  return () => {
    const {
      config,
      select = false,
      json = false,
    } = command.opts<{ config: boolean; select?: boolean; json?: boolean }>();
    return { flags: readFlags(command, keys), useConfig: config, select, json };
  };
}

function addRecord(program: Command): void {
  const command = program
    .command('record')
    .description('record without the interface, until Ctrl+C or --duration')
    .option('--json', 'print one JSON object instead of the saved paths')
    .addHelpText(
      'after',
      examples(
        'krut-tui record -o demo.avi --duration 10s',
        'krut-tui record --monitor 2 --audio both --fps 60',
        'krut-tui record --area 1280x720+0+0 --follow-mouse --show-clicks',
      ) + '\n\nExit status: 0 done, 1 failed, 2 bad usage.',
    );
  const invocation = captures(command, RECORD_KEYS);
  command.action(async () => (await import('./record.js')).record(invocation()));
}

function addSnapshot(program: Command): void {
  const command = program
    .command('snapshot')
    .description('save one picture: PNG, or JPEG, WebP or GIF by the extension')
    .option('--thumbnail <WxH>', 'shrink the picture to fit this size')
    .option('--json', 'print one JSON object instead of the path')
    .addHelpText(
      'after',
      examples(
        'krut-tui snapshot',
        'krut-tui snapshot --select --delay 3s -o menu.jpg',
        'krut-tui snapshot --thumbnail 320x180',
      ),
    );
  const invocation = captures(command, SNAPSHOT_KEYS);
  command.action(async ({ thumbnail }: { thumbnail?: string }) =>
    (await import('./snapshot.js')).snapshot(
      invocation(),
      thumbnail === undefined ? undefined : parseValue(size, thumbnail, '--thumbnail'),
    ),
  );
}

function addExport(program: Command): void {
  program
    .command('export <files...>')
    .description('convert a recording, with all its parts, to MP4, WebM, GIF or WAV; needs ffmpeg')
    .option('-o, --output <FILE>', 'file to write; its extension picks the format')
    .option('--from <TIME>', 'start here (default: the start)')
    .option('--to <TIME>', 'end here (default: the end)')
    .option('--scale <FACTOR|WxH>', 'shrink by a factor, or to fit a size (default: full size)')
    .option('--fps <N>', "frames per second (default: the recording's)")
    .option('--quality <N>', '1 to 100, for MP4 and WebM (default: 80)')
    .option('--overwrite', 'replace the file if it exists')
    .option('--json', 'print one JSON object instead of the path')
    .addHelpText(
      'after',
      examples(
        'krut-tui export demo.avi -o demo.mp4',
        'krut-tui export demo.avi --from 5 --to 0:12 --scale 50% --fps 10 -o bug.gif',
      ),
    )
    .action(async (files: string[], flags: object) =>
      (await import('./export.js')).exportCommand(files, flags),
    );
}

function addSpeedtest(program: Command): void {
  const command = program
    .command('speedtest')
    .description('time grabbing and each codec on this screen, and tell the fps and file size to expect')
    .option('--json', 'print one JSON object');
  const invocation = captures(command, [
    'source',
    'monitor',
    'area',
    'window',
    'fps',
    'quality',
    'keyframeInterval',
    'jpegLibrary',
  ]);
  command.action(async () => (await import('./speedtest.js')).speedtest(invocation()));
}

function addConfig(program: Command): void {
  const load = () => import('./config.js');
  const config = program
    .command('config')
    .description('show and change the stored settings')
    .addHelpText(
      'after',
      examples('krut-tui config set fps 60', 'krut-tui config get output-dir', 'krut-tui config reset area'),
    );
  config
    .command('list')
    .description('show every setting')
    .option('--json', 'print one JSON object')
    .action(async ({ json = false }: { json?: boolean }) => (await load()).list(json));
  config
    .command('get <name>')
    .description('print one setting')
    .action(async (name: string) => (await load()).get(name));
  config
    .command('set <name> <value>')
    .description('store one setting')
    .action(async (name: string, value: string) => (await load()).set(name, value));
  config
    .command('reset [name]')
    .description('forget one setting, or set the whole file aside')
    .action(async (name?: string) => (await load()).reset(name));
  config
    .command('path')
    .description('print where the settings are stored')
    .action(async () => (await load()).path());
}

export function buildProgram(): Command {
  const program = new Command('krut-tui')
    .description('Records the screen and sound. Without a command it opens the interactive recorder.')
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      outputError: (text) =>
        tell(
          `krut-tui: ${text
            .replace(/^error: /, '')
            .trim()
            .replaceAll('\n', ' ')}`,
        ),
    })
    .showHelpAfterError('Add --help to see the options.')
    .hook('preSubcommand', (_, command) => {
      if (Object.keys(program.opts()).some((key) => program.getOptionValueSource(key) === 'cli')) {
        throw usageError(`Put options after the command: krut-tui ${command.name()} [options].`);
      }
    });

  addRecord(program);
  addSnapshot(program);
  addExport(program);
  program
    .command('devices')
    .description('list the monitors and sound sources')
    .option('--json', 'print one JSON object')
    .action(async ({ json = false }: { json?: boolean }) => (await import('./devices.js')).devices(json));
  addConfig(program);
  addSpeedtest(program);
  program
    .command('info <file>')
    .description("show a recording's tracks, length and frames, and whether it needs repair")
    .option('--json', 'print one JSON object')
    .action(async (file: string, { json = false }: { json?: boolean }) =>
      (await import('./info.js')).info(file, json),
    );
  program
    .command('frame <file>')
    .description('save one frame of a recording as a picture')
    .option('--at <TIME>', 'the time in the file, like 90 or 1:30 (default: 0)')
    .option('-o, --output <FILE>', 'PNG, JPEG, WebP or GIF to write (default: NAME.png beside the recording)')
    .option('--overwrite', 'replace that file if it exists')
    .action(async (file: string, options: object) => (await import('./frame.js')).frame(file, options));
  program
    .command('repair <file>')
    .description('copy a cut-off AVI file into one with right headers and an index')
    .option('-o, --output <FILE>', 'file to write (default: NAME-repaired.avi beside the original)')
    .option('--overwrite', 'replace that file if it exists')
    .option('--json', 'print one JSON object instead of the path')
    .action(async (file: string, options: object) => (await import('./repair.js')).repair(file, options));
  program
    .command('doctor')
    .description('check the display, libraries, sound and output folder, and say how to mend each fault')
    .option('--json', 'print one JSON object')
    .action(async ({ json = false }: { json?: boolean }) => (await import('./doctor.js')).doctor(json));

  const invocation = captures(program, OPTION_KEYS);
  return program
    .helpCommand(true)
    .allowExcessArguments()
    .addHelpText(
      'after',
      examples('krut-tui', 'krut-tui --area 1280x720+0+0 --audio system', 'krut-tui record --help'),
    )
    .action(async () => {
      const [word] = program.args;
      if (word !== undefined) {
        throw usageError(
          `There is no command ${quoted(word)}. Use ${oneOf(program.commands.map((each) => each.name()))}.`,
        );
      }
      await (await import('./tui.js')).tui(invocation());
    });
}
