import { extname } from 'node:path';
import { Option, type Command } from 'commander';
import { describeDefault, optionName, optionOf, type OptionKey } from '../config/options.js';
import { parseOption, withConflictsUnset, type Settings } from '../config/settings.js';
import { isBareCorner, rectangle, rectangles } from '../config/values.js';
import { containerOfPath } from '../formats/containers.js';
import { usageError } from '../messages/errors.js';
import { isExportedName } from '../pipeline/files/container-choice.js';

function describeOption(key: OptionKey): string {
  const { help, type, placeholder } = optionOf(key);
  return placeholder && type.choices ? `${help} [${type.choices.join(', ')}]` : help;
}

/** Runs while the flags are parsed, since the size that follows would be refused first as a stray argument. */
function refuseUnquotedRectangle(key: OptionKey, value: string): void {
  const { type } = optionOf(key);
  if ((type === rectangle || type === rectangles) && isBareCorner(value)) {
    const flag = `--${optionName(key)}`;
    throw usageError(
      `${flag} ${value} has no size. Put both in quotes, like ${flag} "${value} 640x480" or ${flag} "$(slurp)".`,
    );
  }
}

function flagsFor(key: OptionKey): Option[] {
  const { short, placeholder, default: fallback, help, repeatable } = optionOf(key);
  const name = optionName(key);
  if (placeholder) {
    const flag = `${short ? `-${short}, ` : ''}--${name} <${placeholder}>`;
    const option = new Option(flag, `${describeOption(key)} (default: ${describeDefault(key)})`);
    return [
      option.argParser((value: string, earlier?: string) => {
        refuseUnquotedRectangle(key, value);
        return repeatable && earlier ? `${earlier},${value}` : value;
      }),
    ];
  }
  // Both forms exist, so that a flag can overrule a stored setting. Help shows the one that is not the default.
  return [
    new Option(`--${name}`, help).hideHelp(fallback === true),
    new Option(`--no-${name}`, `do not ${help}`).hideHelp(fallback !== true),
  ];
}

export function addOptions(command: Command, keys: readonly OptionKey[]): Command {
  for (const key of keys)
    for (const flag of flagsFor(key)) command.addOption(flag.helpGroup(`${optionOf(key).group}:`));
  return command;
}

/** The settings that were given as flags, and no others. */
export function readFlags(command: Command, keys: readonly OptionKey[]): Partial<Settings> {
  const given = command.opts<Record<string, string | boolean | undefined>>();
  const flags = keys.flatMap((key) =>
    given[key] === undefined ? [] : [parseOption(key, String(given[key]))],
  );
  const settings = withConflictsUnset(Object.assign({}, ...flags) as Partial<Settings>);
  const { output = '' } = settings;
  const extension =
    containerOfPath(output) || isExportedName(output) ? extname(output).slice(1).toLowerCase() : undefined;
  if (settings.format && extension && extension !== settings.format)
    throw usageError(
      `--format ${settings.format} does not agree with the name's .${extension}. Give only one of them.`,
    );
  return settings;
}

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
