// Compiles src into a fresh dist, so that no file outlives its source.
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildKeyData } from './build-key-data.js';
import { buildWasm } from './build-wasm.js';
import { bundleEntries } from './bundle.js';

const root = new URL('..', import.meta.url);
rmSync(new URL('dist', root), { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc], { cwd: root, stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
buildKeyData();
await Promise.all([buildWasm(), bundleEntries()]);
chmodSync(new URL('dist/cli/main.cjs', root), 0o755);

const [{ buildProgram }, { manPage }] = await Promise.all(
  ['program', 'man-page'].map((name) => import(new URL(`dist/cli/${name}.js`, root))),
);
writeFileSync(new URL('dist/krut-tui.1', root), manPage(buildProgram()));

// Only the declarations that the public entry points lead to are shipped.
const needed = new Set(
  ['dist/index.d.ts', 'dist/formats/index.d.ts', 'dist/playwright/index.d.ts'].map(
    (path) => new URL(path, root).href,
  ),
);
for (const href of needed) {
  for (const [, path] of readFileSync(new URL(href), 'utf8').matchAll(/['"](\.[^'"]+)\.js['"]/g))
    needed.add(new URL(`${path}.d.ts`, href).href);
}
for (const path of readdirSync(new URL('dist', root), { recursive: true })) {
  const file = new URL(`dist/${path}`, root);
  if (path.endsWith('.d.ts') && !needed.has(file.href)) rmSync(file);
}
