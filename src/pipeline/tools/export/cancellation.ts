import { KrutError } from '../../../messages/errors.js';

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new KrutError('The export was cancelled.');
}
