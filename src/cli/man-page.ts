import type { Command } from 'commander';

const roff = (text: string): string => `\\&${text.replaceAll('\\', '\\e').replaceAll('-', '\\-')}`;

function flagList(command: Command, except: readonly string[]): string[] {
  const help = command.createHelp();
  const own = help.visibleOptions(command).filter(({ flags }) => !except.includes(flags));
  return own.flatMap((flag) => ['.TP', `\\fB${roff(flag.flags)}\\fR`, roff(help.optionDescription(flag))]);
}

/** The manual page in roff, made from the commands and so from the option table. */
export function manPage(program: Command): string {
  const shared = program
    .createHelp()
    .visibleOptions(program)
    .map(({ flags }) => flags);
  const section = (command: Command, path: string): string[] => {
    const borrowed = command.options
      .filter(({ flags }) => shared.includes(flags) && !flags.startsWith('--no-'))
      .map(({ long }) => long!);
    return [
      `.SS ${roff(`${path} ${command.usage()}`)}`,
      roff(
        `${command.description()}.${borrowed.length > 0 ? ` Of the options above it takes ${borrowed.join(', ')}.` : ''}`,
      ),
      ...flagList(command, shared),
      ...command.commands.flatMap((each) => section(each, `${path} ${each.name()}`)),
    ];
  };
  return [
    `.TH KRUT-TUI 1 "" "krut-tui ${program.version()}"`,
    ...['.nh', '.ad l', '.SH NAME', 'krut\\-tui \\- a desktop screen recorder for the terminal'],
    ...['.SH SYNOPSIS', roff('krut-tui [options]'), '.br', roff('krut-tui COMMAND [options]')],
    ...['.SH DESCRIPTION', roff(`${program.description()} There, ? shows the keys.`)],
    ...['.SH OPTIONS', ...flagList(program, [])],
    ...['.SH COMMANDS', ...program.commands.flatMap((command) => section(command, command.name()))],
    ...[
      '.SH EXIT STATUS',
      '0 when done, 1 on a failure, and 2 for bad usage. With a command, record exits with its status.',
      '',
    ],
  ].join('\n');
}
