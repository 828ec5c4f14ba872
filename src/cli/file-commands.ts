/* The flags and help of the commands that work on files already recorded. */
import { Option, type Command } from 'commander';
import { EDIT_KEYS, editField, editName } from '../pipeline/edit/description.js';
import { examples, repeatable } from './flags.js';

function addExport(program: Command): void {
  const command = program
    .command('export <files...>')
    .description(
      'edit a recording, with all its parts, into an MP4, GIF or WAV file, or with ffmpeg MKV or WebM',
    )
    .option('-o, --output <FILE>', 'file to write; its extension picks the format')
    .option('--edit <FILE>', 'apply this edit file; the flags below add to it')
    .option('--no-edit', 'leave out the masks of the edit file that lies beside the recording');
  for (const key of EDIT_KEYS) {
    const { placeholder, help, isList, bare } = editField(key);
    const option = new Option(
      `--${editName(key)} ${bare ? `[${placeholder}]` : `<${placeholder}>`}`,
      help + (isList ? '; repeatable' : ''),
    );
    if (bare) option.preset(bare);
    command.addOption(isList ? repeatable(option) : option);
  }
  command
    .option(
      '--fps <N>',
      "frames per second (default: the recording's; in a GIF, at most what --quality allows)",
    )
    .option('--quality <N>', '1 to 100; in a GIF it sets the colours and the highest rate (default: 80)')
    .option(
      '--max-size <SIZE>',
      'lower the rate, quality and scale until the file fits, like 10MB (default: no limit)',
    )
    .option('--overwrite', 'replace the file if it exists')
    .option('--clipboard', 'put the file on the clipboard, to paste into a chat or a file manager')
    .option('--json', 'print one JSON object instead of the path')
    .addHelpText(
      'after',
      examples(
        'krut-tui export demo.avi -o demo.mp4',
        'krut-tui export demo.avi --cut 5-8 --speed 4@0:20-1:10 --zoom auto -o demo.mp4',
        'krut-tui export demo.avi --redact 400x20+80+300@12 --skip-idle -o demo.mp4',
        'krut-tui export demo.avi --from 5 --to 0:12 --scale 50% --fps 10 -o bug.gif',
        'krut-tui export demo.avi --max-size 10MB -o demo.gif',
      ),
    )
    .action(async (files: string[], flags: object) =>
      (await import('./commands/export.js')).exportCommand(files, flags),
    );
}

export function addFileCommands(program: Command): void {
  addExport(program);
  program
    .command('info <file>')
    .addHelpText('after', examples('krut-tui info demo.avi'))
    .description("show a recording's tracks, length and frames, and whether it needs repair")
    .option('--json', 'print one JSON object')
    .action(async (file: string, { json = false }: { json?: boolean }) =>
      (await import('./commands/info.js')).info(file, json),
    );
  program
    .command('frame <file>')
    .addHelpText('after', examples('krut-tui frame demo.avi --at 1:30 -o still.png'))
    .description('save one frame of a recording as a picture')
    .option('--at <TIME>', 'the time in the file, like 90 or 1:30 (default: 0)')
    .option('-o, --output <FILE>', 'PNG, JPEG, WebP or GIF to write (default: NAME.png beside the recording)')
    .option('--no-edit', 'leave out the masks of the edit file that lies beside the recording')
    .option('--overwrite', 'replace that file if it exists')
    .action(async (file: string, options: object) =>
      (await import('./commands/frame.js')).frame(file, options),
    );
  program
    .command('repair <file>')
    .addHelpText('after', examples('krut-tui repair demo.avi -o whole.avi'))
    .description('copy a cut-off AVI, MOV, MP4 or WAV file into one with right headers and an index')
    .option('-o, --output <FILE>', 'file to write (default: NAME-repaired.avi beside the original)')
    .option('--overwrite', 'replace that file if it exists')
    .option('--json', 'print one JSON object instead of the path')
    .action(async (file: string, options: object) =>
      (await import('./commands/repair.js')).repair(file, options),
    );
}
