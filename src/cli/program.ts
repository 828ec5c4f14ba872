/* The commands and their help. Each command's code is loaded only when it runs, so `record` never loads Ink. */
import { createRequire } from 'node:module';
import { Command, Option } from 'commander';
import { OPTION_KEYS, optionOf, SNAPSHOT_KEYS, type OptionKey } from '../config/options.js';
import { parseValue } from '../config/settings.js';
import { choice, size } from '../config/values.js';
import { ALL_VERBS, isVerb } from '../config/verbs.js';
import { usageError } from '../messages/errors.js';
import { oneOf, quoted } from '../messages/text.js';
import { addFileCommands } from './file-commands.js';
import { addOptions, examples, readFlags, refuseRepeatedFlags, type HelpTexts } from './flags.js';
import type { Invocation } from './invocation.js';
import { tell } from './terminal.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

const RECORD_KEYS = OPTION_KEYS.filter(
  (key) => optionOf(key).group !== 'Interface' || /^(hotkey|indicator)/.test(key),
);
/** Adds the options of a command that captures. Returns a function that reads them once they are parsed. */
function addCaptureOptions(
  command: Command,
  keys: readonly OptionKey[],
  helps?: HelpTexts,
): () => Invocation {
  command.option('--no-config', 'ignore the stored settings');
  const select = new Option('--select', 'first drag a rectangle or click a window; Esc cancels');
  addOptions(command, keys, helps).addOption(
    select.helpGroup('Screen:').conflicts(['area', 'monitor', 'window']),
  );
  return () => {
    const {
      config,
      select = false,
      json = false,
      noMask = false,
    } = command.opts<{ config: boolean; noMask?: boolean; select?: boolean; json?: boolean }>();
    return { flags: readFlags(command, keys), useConfig: config, dropsStoredMasks: noMask, select, json };
  };
}

interface RecordFlags {
  keep: 'always' | 'on-failure';
  virtual?: string;
  clipboard?: true;
  background?: true;
}

function addRecord(program: Command): void {
  const command = program
    .command('record')
    .usage('[options] [-- COMMAND...]')
    .description('record without the interface, until Ctrl+C, --duration, or the end of a command')
    .argument('[COMMAND...]', 'started once recording runs; its exit status becomes ours')
    .addOption(
      new Option('--keep <WHEN>', "with a command: whether a passing run's film is kept")
        .choices(['always', 'on-failure'])
        .default('always'),
    )
    .option('--virtual <WxH>', 'record a private Xvfb of this size, and give it to the command')
    .option('--clipboard', 'put the saved files on the clipboard, to paste into a chat or a file manager')
    .option('--json', 'print one JSON object instead of the saved paths')
    .addOption(new Option('--background').hideHelp())
    .addHelpText(
      'after',
      examples(
        'krut-tui record -o demo.avi --duration 10s',
        'krut-tui record --monitor 2 --audio both --fps 60',
        'krut-tui record --area 1280x720+0+0 --follow-mouse --show-clicks',
        'krut-tui record -o lesson.mp4 --show-keys shortcuts --camera /dev/video0 --audio mic',
        'krut-tui record -o - | mpv -        # - or a FIFO gets a stream of MP4',
        'krut-tui record --virtual 1280x720 --keep on-failure -- npm test',
      ) + '\n\nExit status: 0 done, 1 failed, 2 bad usage.',
    );
  const invocation = addCaptureOptions(command, RECORD_KEYS);
  command.action(async (words: string[], { keep, virtual, clipboard, background }: RecordFlags) => {
    const dashes = process.argv.indexOf('--');
    if (words.length !== (dashes < 0 ? 0 : process.argv.length - dashes - 1)) {
      throw usageError(
        `There are too many arguments, from ${quoted(words[0]!)} on. Name the file with -o, and put a command after --.`,
      );
    }
    if (words.length === 0 && (virtual !== undefined || command.getOptionValueSource('keep') === 'cli'))
      throw usageError('--virtual and --keep need a command. Put one after --.');
    const commandOptions = {
      command: words,
      keep,
      clipboard: clipboard === true,
      virtual: virtual === undefined ? undefined : parseValue(size, virtual, '--virtual'),
      background: background && new (await import('./background.js')).Background(),
    };
    await (await import('./commands/record.js')).record(invocation(), commandOptions);
  });
}

function addToggle(program: Command): void {
  const command = program
    .command('toggle')
    .description(
      'start a take in the background, or stop the one that runs and print its path; made for a key binding',
    )
    .option('--clipboard', 'put the saved files on the clipboard when the take stops')
    .option('--json', 'print one JSON object')
    .addHelpText('after', examples('krut-tui toggle', 'krut-tui toggle --select --audio mic --format mp4'));
  const invocation = addCaptureOptions(command, RECORD_KEYS);
  command.action(async ({ clipboard }: RecordFlags) =>
    (await import('./commands/toggle.js')).toggle(invocation(), clipboard === true),
  );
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
  const invocation = addCaptureOptions(command, [...SNAPSHOT_KEYS, 'delay'], {
    output: 'the file to write: .png, .jpg, .webp or .gif',
    quality: 'for JPEG and WebP',
    delay: 'count down for this long first',
  });
  command.action(async ({ thumbnail }: { thumbnail?: string }) =>
    (await import('./commands/snapshot.js')).snapshot(
      invocation(),
      thumbnail === undefined ? undefined : parseValue(size, thumbnail, '--thumbnail'),
    ),
  );
}

function addSpeedtest(program: Command): void {
  const command = program
    .command('speedtest')
    .addHelpText('after', examples('krut-tui speedtest --monitor 1 --fps 60'))
    .description('time grabbing and each codec on this screen, and tell the fps and file size to expect')
    .option('--json', 'print one JSON object');
  const invocation = addCaptureOptions(command, [
    'source',
    'share',
    'monitor',
    'area',
    'window',
    'fps',
    'quality',
    'chroma',
    'keyframeInterval',
    'jpegLibrary',
  ]);
  command.action(async () => (await import('./commands/speedtest.js')).speedtest(invocation()));
}

function addDevices(program: Command): void {
  const keys: OptionKey[] = ['source', 'audioBackend'];
  const command = addOptions(program.command('devices'), keys)
    .addHelpText('after', examples('krut-tui devices --json'))
    .description('list the monitors, sound sources and cameras')
    .option('--json', 'print one JSON object')
    .action(async ({ json = false }: { json?: boolean }) =>
      (await import('./commands/devices.js')).devices(readFlags(command, keys), json),
    );
}

function addCtl(program: Command): void {
  const verbs = [...ALL_VERBS].map(([verb, { help, value = '' }]) =>
    isVerb(verb) ? `  ${`${verb} ${value}`.padEnd(14)}${help}` : `  ${verb} ${value}`,
  );
  verbs.splice(
    [...ALL_VERBS.keys()].filter(isVerb).length,
    0,
    '\nLive options (a switch without a value is turned over):',
  );
  program
    .command('ctl <verb> [value]')
    .description('drive a running recorder, from a key binding, a script or a status bar')
    .option('--pid <PID>', 'which recorder, if several are running')
    .option('--json', 'print its status as one JSON object')
    .addHelpText(
      'after',
      `\nVerbs:\n${verbs.join('\n')}\n${examples('krut-tui ctl toggle', 'krut-tui ctl mark "Log in"', 'krut-tui ctl mic-gain -6', 'krut-tui ctl status --json')}`,
    )
    .action(async (verb: string, value: string | undefined, flags: object) =>
      (await import('./commands/ctl.js')).ctl(verb, value, flags),
    );
}

function addCompletions(program: Command): void {
  program
    .command('completions <bash|zsh|fish>')
    .description('print a completion script for a shell')
    .addHelpText(
      'after',
      examples(
        'source <(krut-tui completions bash)',
        'krut-tui completions fish > ~/.config/fish/completions/krut-tui.fish',
      ),
    )
    .action(async (name: string) => {
      const { completions, SHELLS } = await import('./commands/completions.js');
      process.stdout.write(`${completions(program, parseValue(choice(...SHELLS), name, 'The shell'))}\n`);
    });
}

function addConfig(program: Command): void {
  const load = () => import('./commands/config.js');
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
    // A value like "-1920,0 640x480" would be taken for an option.
    .allowUnknownOption()
    .action(async (name: string, value: string) => {
      if (/^-\D/.test(value) && !process.argv.includes('--'))
        throw usageError(`config set has no option ${quoted(value)}. If it is the value, put -- before it.`);
      await (await load()).set(name, value);
    });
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
  addToggle(program);
  addSnapshot(program);
  addFileCommands(program);
  addCtl(program);
  addDevices(program);
  addConfig(program);
  addSpeedtest(program);
  program
    .command('doctor')
    .addHelpText('after', examples('krut-tui doctor --json'))
    .description('check the display, libraries, sound and output folder, and say how to mend each fault')
    .option('--json', 'print one JSON object')
    .action(async ({ json = false }: { json?: boolean }) =>
      (await import('./commands/doctor.js')).doctor(json),
    );

  addCompletions(program);

  const invocation = addCaptureOptions(program, OPTION_KEYS);
  refuseRepeatedFlags(program);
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
      await (await import('./commands/tui.js')).tui(invocation());
    });
}
