import { CommanderError } from 'commander';
import { toKrutError } from '../messages/errors.js';
import { buildProgram } from './program.js';
import { EXIT_FAILED, EXIT_USAGE, tell } from './terminal.js';

export async function run(): Promise<void> {
  // A closed pipe or terminal must not stop a recording from being finished.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

  // Node.js exits with 0 when nothing is left to wait for, even if the command has not finished.
  const failUnfinished = (): void => void (process.exitCode ||= EXIT_FAILED);
  process.once('exit', failUnfinished);
  try {
    await buildProgram().parseAsync();
  } catch (cause) {
    if (cause instanceof CommanderError) process.exitCode = cause.exitCode === 0 ? 0 : EXIT_USAGE;
    else {
      const error = toKrutError(cause);
      tell(`krut-tui: ${error.message}`);
      process.exitCode = error.kind === 'usage' ? EXIT_USAGE : EXIT_FAILED;
    }
    // A key binding has no terminal.
    if (process.argv[2] === 'toggle' && process.exitCode) {
      const { notify } = await import('../devices/notices/notify.js');
      const text = cause instanceof CommanderError ? cause.message : toKrutError(cause).message;
      await notify({ title: 'krut-tui toggle failed', text, isFailure: true });
    }
  }
  process.off('exit', failUnfinished);
}
