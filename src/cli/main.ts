#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';

// V8 takes a calm recorder for an idle program, and compacts each thread's small heap several times over.
// That costs more than recording a still screen, and must be turned off before the heap grows.
setFlagsFromString('--no-memory-reducer');
setFlagsFromString('--no-memory-reducer-for-small-heaps');

await import('./run.js');
