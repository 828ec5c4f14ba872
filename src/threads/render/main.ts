/* Renders its share of an export's pieces. */
import { parentPort, workerData } from 'node:worker_threads';
import { renderShare, type Work } from '../../pipeline/tools/export/piece-runner.js';

parentPort!.postMessage(await renderShare(workerData as Work));
