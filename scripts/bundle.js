// Joins the modules of each thread, and of the command line, into a few files in dist. Every thread loads its own
// copy of its modules, and loading them one by one is a large part of the time to the first frame.
import { copyFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, posix, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rolldown } from 'rolldown';
import { licencesOf } from './bundled-licences.js';

const dist = fileURLToPath(new URL('../dist', import.meta.url));

/** These are bundled with all that they import. Ink's 500 modules would take most of the TUI's start, and 15 MB. */
const BUNDLED_PACKAGES =
  /^(@exodus|commander|conf|env-paths|fastest-levenshtein|ink|react|string-width|wrap-ansi)(\/|$)/;

/**
 * What a recording waits for is CommonJS, since setting up the ES module loader takes a third of a thread's start.
 * Such a bundle cannot have a top-level await.
 */
const COMMON_JS_THREADS = ['screen', 'cursor', 'audio', 'camera', 'writer'];

/** Ink has a top-level await, so the CommonJS command line leaves these to the bundle of the first. */
const TUI_MODULES = /\/(run-as-module|ui\/run)\.js$/;

function isExternal(name, importer = dist) {
  if (name.startsWith('.') || isAbsolute(name)) return false;
  return isBuiltin(name) || !(BUNDLED_PACKAGES.test(name) || !importer.startsWith(dist));
}

/** With `DEV=true` in the environment, Ink would look for React's developer tools and for its own package.json. */
const withoutInkDevTools = {
  name: 'without-ink-dev-tools',
  transform: (code, path) =>
    /node_modules.ink.build/.test(path) && !path.startsWith(dist)
      ? code.replaceAll('isDev()', 'false')
      : undefined,
};

/**
 * conf imports these for schemas and migrations, which we do not use and which take longer to load than a recording
 * takes to start. when-exit would send each signal to the process a second time.
 */
const UNUSED_BY_CONF = /^(ajv|ajv-formats|semver|when-exit)(\/|$)/;

const withoutUnusedPackages = {
  name: 'without-unused-packages',
  resolveId: (name) => (UNUSED_BY_CONF.test(name) ? '\0unused' : undefined),
  load: (id) =>
    id === '\0unused' ? 'export default () => {}; export const Ajv2020 = undefined;' : undefined,
};

/** Modules find other files from their own URL, so each keeps the one that it had. */
const keepModuleUrls = (folder) => ({
  name: 'keep-module-urls',
  transform(code, path) {
    const original = JSON.stringify(relative(folder, path).replaceAll(sep, posix.sep));
    return code.replaceAll('import.meta.url', `new URL(${original}, import.meta.url).href`);
  },
});

/** Each file costs a millisecond to load, so what these commands need is kept together. An earlier group wins. */
const CHUNK_GROUPS = [
  // So that the threads start before the rest is read.
  { name: 'start', test: /(process-limit|spare-threads|v8-flags)\.js$/ },
  { name: 'program', test: /cli.program\.js$/ },
  { name: 'ctl', test: /commands.ctl\.js$/ },
  { name: 'record', test: /commands.record\.js$/ },
];

/** V8 reads a source faster, and keeps it in half the memory, if it is ASCII. Names stay, for stack traces. */
const COMPACT = { compress: false, mangle: false, codegen: { asciiOnly: true, removeWhitespace: false } };

/** Returns the paths of the modules that went in. */
async function bundle(entry, { isCommonJs, groups = [] }) {
  const dir = dirname(join(dist, entry));
  const extension = isCommonJs ? 'cjs' : 'js';
  const build = await rolldown({
    input: join(dist, entry),
    platform: 'node',
    external: (name, importer) => (isCommonJs && TUI_MODULES.test(name)) || isExternal(name, importer),
    transform: { define: { 'process.env.NODE_ENV': '"production"' } },
    plugins: [withoutInkDevTools, withoutUnusedPackages, keepModuleUrls(dir)],
    preserveEntrySignatures: 'allow-extension',
  });
  const { output } = await build.write({
    dir,
    format: isCommonJs ? 'cjs' : 'esm',
    strict: true,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `[name].chunk.${extension}`,
    comments: false,
    minify: COMPACT,
    codeSplitting: { groups },
  });
  return output.flatMap(({ moduleIds = [] }) => moduleIds);
}

export async function bundleEntries() {
  const modules = await Promise.all([
    ...readdirSync(join(dist, 'threads')).map((name) =>
      bundle(`threads/${name}/main.js`, { isCommonJs: COMMON_JS_THREADS.includes(name) }),
    ),
    bundle('cli/main.js', { isCommonJs: true, groups: CHUNK_GROUPS }),
    bundle('cli/run-as-module.js', { isCommonJs: false }),
    bundle('playwright/index.js', { isCommonJs: true }),
  ]);
  // For the library, which is not bundled. It comes last, since the others read the file that it replaces.
  await bundle('config/decode-text.js', { isCommonJs: false });
  rmSync(join(dist, 'cli/main.js'));
  copyFileSync(join(dist, 'playwright/index.d.ts'), join(dist, 'playwright/index.d.cts'));
  const foreign = modules.flat().filter((path) => isAbsolute(path) && !path.startsWith(dist));
  writeFileSync(join(dist, 'THIRD-PARTY-LICENCES.txt'), licencesOf(foreign));
}
