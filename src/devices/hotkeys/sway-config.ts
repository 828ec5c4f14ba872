/* The keys that a sway configuration binds. sway's IPC cannot list them, and gives the text without its includes. */
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { hotkey } from '../../config/hotkey.js';

const NAMES: Record<string, string> = {
  mod1: 'alt',
  mod4: 'super',
  prior: 'pageup',
  next: 'pagedown',
  page_up: 'pageup',
  page_down: 'pagedown',
};

/** The files that a path names, which may have `*` and `?` in it. */
function expand(pattern: string): string[] {
  return pattern.split('/').reduce(
    (folders, part) => {
      if (!/[*?]/.test(part)) return folders.map((folder) => join(folder, part));
      const wanted = new RegExp(
        `^${part
          .replace(/[^\w*?]/g, '\\$&')
          .replaceAll('*', '.*')
          .replaceAll('?', '.')}$`,
      );
      return folders.flatMap((folder) =>
        orNone(() =>
          readdirSync(folder)
            .sort()
            .flatMap((name) => (wanted.test(name) ? [join(folder, name)] : [])),
        ),
      );
    },
    ['/'],
  );
}

/** sway passes over what it cannot read, too. */
function orNone<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

/** Those of the default mode, spelt as our hotkeys. */
export function hotkeysBoundIn(configPath: string): Set<string> {
  const bound = new Set<string>();
  const variables = new Map([
    ['~', homedir()],
    ...Object.entries(process.env).map(([name, value = '']) => [`$${name}`, value] as const),
  ]);
  const seen = new Set<string>();
  const valueOf = (word: string): string =>
    word.replace(/^~|\$\{?[\w-]+\}?/g, (name) => variables.get(name.replace(/[{}]/g, '')) ?? name);

  const obey = ([command, ...words]: string[], folder: string): void => {
    const [first = '', ...rest] = words.filter((word) => !word.startsWith('--'));
    if (command === 'set') variables.set(first, valueOf(rest.join(' ')));
    else if (command === 'mode' && first === 'default') obey(rest, folder);
    else if (command === 'include') expand(resolve(folder, valueOf(first))).forEach(read);
    else if (command === 'bindsym' || command === 'unbindsym') {
      const keys = hotkey.parse(
        valueOf(first)
          .toLowerCase()
          .replace(/\w+/g, (name) => NAMES[name] ?? name),
      );
      if (keys) bound[command === 'bindsym' ? 'add' : 'delete'](keys);
    }
  };

  function read(path: string): void {
    const lines = orNone(() => {
      const real = realpathSync(path);
      return seen.has(real)
        ? []
        : (seen.add(real), readFileSync(real, 'utf8').replaceAll('\\\n', '').split('\n'));
    });
    // Each line of a block is read with the block's own words before it.
    const blocks: string[][] = [];
    for (const line of lines) {
      const words = line.replace(/["']/g, '').trim().split(/\s+/);
      if (words[0]!.startsWith('#')) continue;
      if (words[0] === '}') blocks.pop();
      else if (words.at(-1) === '{') blocks.push(words.slice(0, -1));
      else obey([...blocks.flat(), ...words], dirname(path));
    }
  }

  read(configPath);
  return bound;
}
