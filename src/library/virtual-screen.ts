import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { parseValue } from '../config/settings.js';
import { size as sizeType } from '../config/values.js';
import { KrutError, usageError } from '../messages/errors.js';
import type { FileInfo } from '../pipeline/session/public-status.js';
import { formatSize, type Size } from '../screen-data/geometry.js';
import { readOptions, RECORDER_KEYS, type Options } from './options.js';
import type { Answer, Call } from './virtual-screen-recorder.js';

export interface ScreenRecording {
  /** Starts a chapter at this moment. */
  mark(title?: string): Promise<void>;
  /** A warning tells, for one, of a film that is one flat colour throughout. */
  stop(): Promise<{ files: FileInfo[]; warnings: string[] }>;
  /** Stops, and deletes the files. */
  abort(): Promise<void>;
}

export interface VirtualScreen {
  /** The whole environment for a child that is to show on this screen. */
  readonly env: Record<string, string>;
  /** Resolves once the first picture is taken. The default format is MP4. */
  record(options?: Omit<Options, 'source'>): Promise<ScreenRecording>;
  /** Stops and saves its recordings, and ends the screen. That also happens when this process ends. */
  close(): Promise<void>;
}

/** An X client finds its display in the environment of its whole process, so each recording gets a process. */
function startRecorder(env: NodeJS.ProcessEnv) {
  const file = fileURLToPath(new URL('./virtual-screen-recorder.js', import.meta.url));
  const child = fork(file, {
    env: { ...env, NODE_OPTIONS: '' },
    execArgv: [],
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    serialization: 'advanced',
  });
  const ended = new Promise<void>((resolve) =>
    child.on('exit', () => resolve()).on('error', () => resolve()),
  );
  let last: Promise<unknown> = Promise.resolve();
  const ask = async (call: Call): Promise<Answer> => {
    if (child.connected) child.send(call, () => {});
    const [answer] = ((await Promise.race([once(child, 'message'), ended])) ?? []) as Answer[];
    if (!answer || answer.error) throw new KrutError(answer?.error ?? 'That recording has ended.');
    return answer;
  };
  return {
    call(call: Call): Promise<Answer> {
      const answer = last.then(() => ask(call));
      last = answer.catch(() => {});
      return answer;
    },
    async end(): Promise<void> {
      await last;
      if (child.connected) child.disconnect();
      await ended;
    },
  };
}

/** Starts a private X screen, on Linux with Xvfb. It changes nothing in this process, so many can run at once. */
export async function openVirtualScreen(size: Size | string = '1280x720'): Promise<VirtualScreen> {
  const { startVirtualDisplay } = await import('../pipeline/tools/virtual-display.js');
  const display = await startVirtualDisplay(
    parseValue(sizeType, typeof size === 'string' ? size : formatSize(size), 'The size'),
  );
  /** For each recording, what saves it. */
  const stops = new Set<() => Promise<unknown>>();
  let closing: Promise<void> | undefined;
  return {
    env: { ...display.env } as Record<string, string>,
    async record(options = {}) {
      if (closing) throw usageError('That virtual screen is closed. Open another.');
      readOptions(
        options,
        RECORDER_KEYS.filter((key) => key !== 'source'),
      );
      const recorder = startRecorder(display.env);
      let stopping: Promise<Answer> | undefined;
      const stop = (type: 'stop' | 'abort' = 'stop'): Promise<Answer> =>
        (stopping ??= recorder.call({ type }).finally(end));
      const end = (): Promise<void> => recorder.end().then(() => void stops.delete(stop));
      stops.add(stop);
      const format = options.output === undefined && !options.codec ? 'mp4' : undefined;
      await recorder
        .call({ type: 'start', options: { format, ...options, source: 'x11' } })
        .catch(async (error: unknown) => {
          await end();
          throw error;
        });
      return {
        mark: async (title) => void (await recorder.call({ type: 'mark', title })),
        stop: () => stop().then(({ files, warnings }) => ({ files, warnings })),
        abort: async () => void (await stop('abort')),
      };
    },
    close: () =>
      (closing ??= Promise.allSettled([...stops].map((stop) => stop())).then(() => display.close())),
  };
}
