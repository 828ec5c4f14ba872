import { SYSTEM_LIBRARIES } from '../../dist/devices/system/native/turbojpeg.js';
import { runEncodeJob } from '../../dist/formats/codecs/live-encoders.js';

/** Stands in for the encoder pool, and runs every job on this thread. */
export const INLINE = { threadsFor: () => 1, run: (job) => runEncodeJob(job, SYSTEM_LIBRARIES) };
