/* Runs the tools that would stall the interface. */
import { toKrutError } from '../../messages/errors.js';
import { BACKGROUND_TOOLS, type ToolCall } from '../../pipeline/tools/background-tools.js';

/** More often would only make the interface draw more. */
const PROGRESS_EVERY_MS = 200;

export default async function runTool({ name, input, port }: ToolCall): Promise<unknown> {
  const stop = new AbortController();
  port.once('message', () => stop.abort());
  let reportedMs = -Infinity;
  const onProgress = (share: number): void => {
    if (performance.now() - reportedMs < PROGRESS_EVERY_MS) return;
    reportedMs = performance.now();
    port.postMessage(share);
  };
  try {
    return await BACKGROUND_TOOLS[name](input as never, { signal: stop.signal, onProgress });
  } catch (error) {
    throw new Error(toKrutError(error).message);
  } finally {
    port.close();
  }
}
