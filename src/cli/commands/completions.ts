/* Shell completions, made from the commands and the option table. */
import type { Command, Option } from 'commander';
import { findOption, optionName, optionOf, STORED_KEYS } from '../../config/options.js';
import { ALL_VERBS } from '../../config/verbs.js';

export const SHELLS = ['bash', 'zsh', 'fish'] as const;

const flagsOf = (command: Command): Option[] => command.createHelp().visibleOptions(command);
const namesOf = (command: Command): string[] => command.commands.map((each) => each.name());

function choicesOf(flag: Option): readonly string[] {
  const key = flag.required ? findOption(flag.name()) : undefined;
  return (
    flag.argChoices ??
    (key === 'audio' ? ['mic', 'system', 'both', 'none'] : ((key && optionOf(key).type.choices) ?? []))
  );
}

/** The words that may follow a command, besides its flags. */
function wordsOf(command: Command): readonly string[] {
  const special: Partial<Record<string, readonly string[]>> = {
    ctl: [...ALL_VERBS.keys()],
    completions: SHELLS,
    config: [...namesOf(command), ...STORED_KEYS.map(optionName)],
  };
  return special[command.name()] ?? namesOf(command);
}

function bash(program: Command): string {
  const all = [...program.commands, program];
  const valued = new Map(
    all
      .flatMap(flagsOf)
      .filter(({ required }) => required)
      .flatMap((flag) =>
        [flag.long, flag.short].flatMap((name) => (name ? [[name, choicesOf(flag)] as const] : [])),
      ),
  );
  const offer = (command: Command): string =>
    `    ${command === program ? '*' : command.name()}) flags='${flagsOf(command)
      .map(({ long }) => long)
      .join(' ')}' words='${wordsOf(command).join(' ')}' ;;`;
  return [
    '_krut_tui() {',
    '  local word=${COMP_WORDS[COMP_CWORD]} flags words',
    '  case ${COMP_WORDS[1]} in',
    ...all.map(offer),
    '  esac',
    '  [[ $word == -* ]] && words=$flags',
    '  case ${COMP_WORDS[COMP_CWORD-1]} in',
    ...[...valued].map(([name, choices]) => `    ${name}) words='${choices.join(' ')}' ;;`),
    '  esac',
    '  COMPREPLY=($(compgen -W "$words" -- "$word"))',
    '}',
    'complete -o default -F _krut_tui krut-tui',
  ].join('\n');
}

function fish(program: Command): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  return [program, ...program.commands]
    .flatMap((command) => {
      const start = `complete -c krut-tui -n ${quote(command === program ? '__fish_use_subcommand' : `__fish_seen_subcommand_from ${command.name()}`)}`;
      const flagLine = (flag: Option): string => {
        const values =
          choicesOf(flag).length > 0
            ? ` -x -a ${quote(choicesOf(flag).join(' '))}`
            : flag.required
              ? ' -r'
              : '';
        return `${start} -l ${flag.long!.slice(2)}${flag.short ? ` -s ${flag.short.slice(1)}` : ''}${values} -d ${quote(flag.description)}`;
      };
      return [
        ...(wordsOf(command).length > 0 ? [`${start} -f -a ${quote(wordsOf(command).join(' '))}`] : []),
        ...flagsOf(command).map(flagLine),
      ];
    })
    .join('\n');
}

export function completions(program: Command, shell: (typeof SHELLS)[number]): string {
  if (shell === 'fish') return fish(program);
  return (shell === 'zsh' ? 'autoload -U +X bashcompinit && bashcompinit\n' : '') + bash(program);
}
