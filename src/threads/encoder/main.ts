/* A thread of the encoder pool. */
import { SYSTEM_LIBRARIES } from '../../devices/system/native/turbojpeg.js';
import type { EncodeJob } from '../../formats/codecs/codec.js';
import { runEncodeJob } from '../../formats/codecs/live-encoders.js';

export default (job: EncodeJob): Promise<number> => runEncodeJob(job, SYSTEM_LIBRARIES);
