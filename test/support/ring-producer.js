// A worker that pushes records whose every byte follows from their number.
import { workerData } from 'node:worker_threads';
import { RecordRing } from '../../dist/pipeline/shared/rings/record-ring.js';

const ring = new RecordRing(workerData.memory);
workerData.sizes.forEach((size, number) =>
  ring.pushWaiting(
    number,
    Uint8Array.from({ length: size }, (_, i) => number + i),
  ),
);
ring.close();
