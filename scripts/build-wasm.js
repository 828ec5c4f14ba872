// Compiles the AssemblyScript modules into dist/wasm. A result is kept until a source or the compiler changes.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const codecs = join(root, 'src/formats/codecs');

/** Each module's entry file, under src/formats/codecs. */
const MODULES = {
  'jpeg-encoder': 'mjpeg/assembly/index.ts',
  'h264-encoder': 'h264/assembly/encoder/index.ts',
  'h264-decoder': 'h264/assembly/decoder/index.ts',
  'channel-order': 'simd/assembly/channel-order/index.ts',
  matcher: 'simd/assembly/matcher/index.ts',
  resampler: 'simd/assembly/resampler/index.ts',
  scaler: 'simd/assembly/scaler/index.ts',
};

/** Every module imports a memory that threads can share, and has no garbage collector. */
const FLAGS = [
  ...['--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd,threads'],
  ...['--importMemory', '--noExportMemory', '--sharedMemory', '--initialMemory', '1'],
  ...['--maximumMemory', '32768', '--lowMemoryUnused'],
  // These warn of 64-bit memories, and of vectors in exports, which no module has.
  ...['--disableWarning', '112,201'],
];

/**
 * In Binaryen's expressions. Node 20 inlines no WebAssembly call, and spills every vector register around one.
 * A larger limit makes the modules slower to start.
 */
const INLINE_LIMIT = 200;

/** Runs the AssemblyScript compiler on an entry file, at an optimisation level such as `-O3`. */
export async function assemble(path, level) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const args = [relative(root, path), '--baseDir', root, '-o', 'module.wasm', level, ...FLAGS];
  const { error, stderr } = await asc.main(args, { writeFile: (_, contents) => void (binary = contents) });
  if (error) throw new Error(`${path} does not compile:\n${stderr}`);
  return binary;
}

/** Binaryen optimises a second time, because the compiler has no option for how much to inline. */
async function compile(entry) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const module = binaryen.readBinary(await assemble(join(codecs, entry), '-O1'));
  const { Atomics, BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt, SIMD128 } =
    binaryen.Features;
  module.setFeatures(
    Atomics | BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt | SIMD128,
  );
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  // This lets a small constant in an address become the instruction's own offset.
  binaryen.setLowMemoryUnused(true);
  binaryen.setFlexibleInlineMaxSize(INLINE_LIMIT);
  binaryen.setAlwaysInlineMaxSize(12);
  binaryen.setOneCallerInlineMaxSize(INLINE_LIMIT);
  module.optimize();
  return module.emitBinary();
}

function hashOfInputs() {
  const sources = readdirSync(codecs, { recursive: true })
    .filter((path) => /assembly[\\/].*\.ts$/.test(path))
    .sort()
    .map((path) => join(codecs, path));
  const tools = [import.meta.url, import.meta.resolve('assemblyscript/asc')].map((url) => fileURLToPath(url));
  const hash = createHash('sha256');
  for (const path of [...sources, ...tools]) hash.update(readFileSync(path));
  return hash.digest('hex').slice(0, 16);
}

export async function buildWasm() {
  const cache = join(root, 'node_modules/.cache/krut-wasm');
  const built = join(cache, hashOfInputs());
  if (!Object.keys(MODULES).every((name) => existsSync(join(built, `${name}.wasm`)))) {
    rmSync(cache, { recursive: true, force: true });
    mkdirSync(built, { recursive: true });
    for (const [name, entry] of Object.entries(MODULES))
      writeFileSync(join(built, `${name}.wasm`), await compile(entry));
  }
  cpSync(built, join(root, 'dist/wasm'), { recursive: true });
}
