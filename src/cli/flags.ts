import { Option, type Command } from 'commander';
import { describeDefault, findOption, optionName, optionOf, type OptionKey } from '../config/options.js';
import { formatOption, parseOption, withConflictsUnset, type Settings } from '../config/settings.js';
import { isBareCorner, rectangle, rectangles } from '../config/values.js';
import { usageError } from '../messages/errors.js';
import { quoted } from '../messages/text.js';

/** Help for the options that mean something else to one command. */
export type HelpTexts = Partial<Record<OptionKey, string>>;

function describeOption(key: OptionKey, help: string): string {
  const { type, placeholder } = optionOf(key);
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

/** commander would take `--no-mask` for a value of `--mask`, but both may be given. */
class DropStoredOption extends Option {
  constructor(name: string) {
    super(`--no-${name}`, `drop the stored ${name}s for this run`);
    this.negate = false;
  }
}

function flagsFor(key: OptionKey, help = optionOf(key).help): Option[] {
  const { short, placeholder, default: fallback, repeatable } = optionOf(key);
  const name = optionName(key);
  if (placeholder) {
    const flag = `${short ? `-${short}, ` : ''}--${name} <${placeholder}>`;
    const option = new Option(flag, `${describeOption(key, help)} (default: ${describeDefault(key)})`);
    option.argParser((value: string, earlier?: string) => {
      refuseUnquotedRectangle(key, value);
      return repeatable && earlier ? `${earlier},${value}` : value;
    });
    return repeatable ? [option, new DropStoredOption(name)] : [option];
  }
  // Both forms exist, so that a flag can overrule a stored setting. Help shows the one that is not the default.
  return [
    new Option(`--${name}`, help).hideHelp(fallback === true),
    new Option(`--no-${name}`, `do not ${help}`).hideHelp(fallback !== true),
  ];
}

export function addOptions(command: Command, keys: readonly OptionKey[], helps: HelpTexts = {}): Command {
  for (const key of keys)
    for (const flag of flagsFor(key, helps[key]))
      command.addOption(flag.helpGroup(`${optionOf(key).group}:`));
  return command;
}

/** The settings that were given as flags, and no others. */
export function readFlags(command: Command, keys: readonly OptionKey[]): Partial<Settings> {
  const given = command.opts<Record<string, string | boolean | undefined>>();
  const flags = keys.flatMap((key) =>
    given[key] === undefined ? [] : [parseOption(key, String(given[key]))],
  );
  return withConflictsUnset(Object.assign({}, ...flags) as Partial<Settings>);
}

const lists = new WeakSet<Option>();

/** Makes a flag's value the list of all that it is given. */
export function repeatable(option: Option): Option {
  lists.add(option);
  return option.argParser((value: string, earlier: string[] = []) => [...earlier, value]);
}

/** Has this command and all below it refuse a flag that is given twice with different values. */
export function refuseRepeatedFlags(command: Command): void {
  const given = new Map<string, { typed: string; meaning: string | undefined }>();
  for (const option of command.options) {
    const name = option.attributeName();
    const key = findOption(name);
    if (lists.has(option) || (key && optionOf(key).repeatable)) continue;
    command.on(`option:${option.name()}`, (value?: string | null) => {
      const typed = value === undefined || value === null ? option.long! : `${option.long} ${quoted(value)}`;
      const meaning =
        key && !option.optional && typeof value === 'string'
          ? formatOption(key, parseOption(key, value))
          : typed;
      const earlier = given.get(name);
      if (earlier && earlier.meaning !== meaning)
        throw usageError(`${earlier.typed} and ${typed} contradict each other. Give only one of them.`);
      given.set(name, { typed, meaning });
    });
  }
  command.commands.forEach(refuseRepeatedFlags);
}

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
