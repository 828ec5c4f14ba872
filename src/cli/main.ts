#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

// V8 takes a calm recorder for an idle program, and compacts each thread's small heap several times over.
// That costs more than recording a still screen, and must be turned off before the heap grows.
setFlagsFromString('--no-memory-reducer');
setFlagsFromString('--no-memory-reducer-for-small-heaps');
// In its place each thread collects when its heap has really grown, and the nursery stays as it starts.
setFlagsFromString('--expose-gc');
setFlagsFromString('--semi-space-growth-factor=1');
globalThis.gc = runInNewContext('gc') as typeof gc;

await import('./run.js');
