// The import rules of docs/architecture.md, which `npm run lint` enforces.
const BASE = ['devices', 'formats', 'config'];

/** What each folder of `src` may import besides itself. `$1` is the importing thread's own folder. */
const MAY_IMPORT = {
  cli: ['ui', 'pipeline', ...BASE],
  ui: ['pipeline', 'config'],
  library: ['pipeline', 'config'],
  playwright: [],
  'threads/(?!tools/|render/)([^/]+)': [
    'threads/$1',
    'pipeline/shared',
    'pipeline/picture',
    'pipeline/files',
    'pipeline/edit',
    ...BASE,
  ],
  'threads/(tools|render)': ['threads/$1', 'pipeline/tools', ...BASE],
  'pipeline/session': ['pipeline/shared', 'pipeline/files', ...BASE],
  'pipeline/tools': ['pipeline/shared', 'pipeline/edit', 'pipeline/picture', 'pipeline/files', ...BASE],
  'pipeline/edit': ['pipeline/picture', 'pipeline/files', 'formats', 'config'],
  'pipeline/picture': ['formats', 'config'],
  'pipeline/files': BASE,
  'pipeline/shared': ['devices/system', 'formats/io', 'config'],
  devices: ['config', 'formats/codecs/simd'],
  formats: [],
  config: [],
  messages: [],
  'screen-data': [],
};

/** Every folder but `formats`, which stands alone as a package entry, may import these. */
const COMMON = ['messages', 'screen-data'];

/** A thread's slice of the plan names things from below, so `shared` may import their types. */
const MAY_IMPORT_TYPES = { 'pipeline/shared': ['pipeline/files', ...BASE], playwright: ['pipeline/tools'] };

const pattern = (folders) => `^src/(${folders.join('|')})/`;

const layerRules = Object.entries(MAY_IMPORT).flatMap(([folder, others]) => {
  const own = folder.startsWith('threads/') ? [] : [folder];
  const allowed = [...own, ...others, ...(folder === 'formats' ? [] : COMMON)];
  const rule = (folders, filter) => ({
    name: `imports-of-${folder.split('/(')[0]}`,
    severity: 'error',
    from: { path: `^src/${folder}/` },
    to: { path: '^src/', pathNot: pattern(folders), ...filter },
  });
  return [
    rule(allowed, { dependencyTypesNot: ['type-only'] }),
    rule([...allowed, ...(MAY_IMPORT_TYPES[folder] ?? [])], { dependencyTypes: ['type-only'] }),
  ];
});

export default {
  forbidden: [
    ...layerRules,
    // The library is not bundled, so an installed package must have all that it imports.
    {
      name: 'no-dev-dependencies',
      severity: 'error',
      from: { pathNot: '^src/config/decode-text' },
      to: { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['type-only', 'npm-peer'] },
    },
    { name: 'no-circles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { path: '^\\.', couldNotResolve: true } },
  ],
  // Imports of types count too.
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
