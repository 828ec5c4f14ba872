#!/usr/bin/env node
import { startSpareThreads } from '../pipeline/shared/workers/spare-threads.js';
import { setV8Flags } from './v8-flags.js';

const START_UP_MS = 1500;

const [command = '-'] = process.argv.slice(2);
const mayOpenTui = command.startsWith('-');
// The TUI's heap would grow too far while it loads.
setV8Flags(mayOpenTui ? 0 : START_UP_MS);
if (command === 'record') startSpareThreads({ hasSound: !/--audio[ =]none/.test(process.argv.join(' ')) });
void (mayOpenTui ? import('./run-as-module.js') : import('./run.js')).then(({ run }) => run());
