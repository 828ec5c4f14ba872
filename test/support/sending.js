// The clipboard, the file manager and the trash, used from a process that has a private desktop's environment.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const AWKWARD_NAMES = [
  'a b #1 100%41?.mp4',
  'two\nlines.mp4',
  'größe 画面 🎬.mp4',
  '-n.mp4',
  `$(x) "'\\;.mp4`,
];

const CALL = `const [url, name, argument] = process.argv.slice(1);
const result = await (await import(url))[name](JSON.parse(argument)).then(
  (value) => ({ value }),
  (error) => ({ [error.name]: error.message }),
);
console.log(JSON.stringify(result));`;

/** The arguments with which Node.js calls a function of `pipeline/tools`, and prints `{ value }` or `{ KrutError }`. */
export function toolCall(module, name, argument) {
  const url = new URL(`../../dist/pipeline/tools/${module}.js`, import.meta.url).href;
  return ['--input-type=module', '-e', CALL, url, name, JSON.stringify(argument)];
}

/** It returns once that process has ended and its pipes have closed. */
export async function callTool(desktop, module, name, argument) {
  const { stdout, stderr } = await desktop.start(process.execPath, toolCall(module, name, argument)).exited;
  if (!stdout) throw new Error(`${name} gave no result: ${stderr}`);
  return JSON.parse(stdout);
}

export function fileIn(desktop, name) {
  writeFileSync(desktop.path(name), name);
  return desktop.path(name);
}

export const pathsIn = (uriList) =>
  uriList
    .split('\r\n')
    .slice(0, -1)
    .map((uri) => fileURLToPath(uri));

export const pasteOnX11 = (desktop, target = 'text/uri-list') =>
  desktop.run('xclip', '-selection', 'clipboard', '-out', '-target', target);
