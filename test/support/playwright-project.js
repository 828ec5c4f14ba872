// A project that uses Playwright Test and this package, with Debian's browsers.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
];

export const browserOptions = (desktop) => ({
  executablePath: desktop.run('which', 'chromium').trim(),
  args: QUIET,
});

/** `files` are by name. */
export function makeProject(desktop, files, config = {}) {
  mkdirSync(desktop.path('node_modules'), { recursive: true });
  symlinkSync(ROOT, desktop.path('node_modules/krut-tui'));
  symlinkSync(`${ROOT}node_modules/@playwright`, desktop.path('node_modules/@playwright'));
  const use = { launchOptions: browserOptions(desktop), ...config.use };
  const reporter = [['json', { outputFile: 'results.json' }], ...(config.reporter ?? [])];
  writeFileSync(
    desktop.path('playwright.config.mjs'),
    `export default ${JSON.stringify({ ...config, use, reporter })};`,
  );
  for (const [name, text] of Object.entries(files)) writeFileSync(desktop.path(name), text);
}

export const PLAYWRIGHT = [`${ROOT}node_modules/@playwright/test/cli.js`, 'test'];

/** Each test's attempts, by its title. */
export function resultsOf(desktop) {
  const { suites } = JSON.parse(readFileSync(desktop.path('results.json'), 'utf8'));
  const specsOf = ({ specs, suites: inner = [] }) => [...specs, ...inner.flatMap(specsOf)];
  const specs = suites.flatMap(specsOf);
  return Object.fromEntries(specs.map(({ title, tests }) => [title, tests[0].results]));
}
