import { workerData } from 'node:worker_threads';
import { feed, type FeederData } from '../devices/feed/feeder.js';

feed(workerData as FeederData);
