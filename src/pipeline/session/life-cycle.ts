/*
 * The recorder's life cycle. This is pure: `Recorder` sends it events, and carries out its effects.
 *
 * Opening and closing devices take time, so requests wait in a queue, and one is worked on at a time.
 * Every request is answered exactly once, by a `resolve`, a `reject` or a `finished` effect.
 */

/** Performs effects in order, even if one re-enters `run` through a listener. */
export class EffectQueue<Effect> {
  readonly #waiting: Effect[] = [];
  #isRunning = false;

  constructor(private readonly perform: (effect: Effect) => void) {}

  /** If a listener throws, the other effects are still performed, and then the first error is thrown. */
  run(effects: readonly Effect[]): void {
    this.#waiting.push(...effects);
    if (this.#isRunning) return;
    this.#isRunning = true;
    const errors: unknown[] = [];
    while (this.#waiting.length > 0) {
      try {
        this.perform(this.#waiting.shift()!);
      } catch (error) {
        errors.push(error);
      }
    }
    this.#isRunning = false;
    if (errors.length > 0) throw errors[0];
  }
}

/** After `finishing`, in which the threads write the rest, a recording may go through `exporting` and `deleting`. */
export type Phase = 'idle' | 'recording' | 'paused' | 'finishing' | 'exporting' | 'deleting' | 'failed';

/** The phase as the public API reports it. */
export type RecorderState = Exclude<Phase, 'exporting' | 'deleting'>;

export type DeviceWork = 'standBy' | 'checkStart' | 'start' | 'close';

export interface RecorderRequest {
  id: number;
  kind: DeviceWork | 'stop' | 'abort';
}

export interface LifeCycle {
  readonly phase: Phase;
  readonly queue: readonly RecorderRequest[];
  /** The request whose device work is under way. */
  readonly working: RecorderRequest | undefined;
  /** The stops and aborts that wait for the recording to be finished. */
  readonly stops: readonly RecorderRequest[];
  /** For a time limit that includes skipped idle time: what remained of it at the last start or resume. */
  readonly deadline: { remainingMs: number; sinceMs: number } | undefined;
}

export const IDLE: LifeCycle = {
  phase: 'idle',
  queue: [],
  working: undefined,
  stops: [],
  deadline: undefined,
};

export type LifeEvent =
  | { type: 'request'; request: RecorderRequest }
  | { type: 'pause' | 'resume' }
  | { type: 'workDone'; deadlineMs?: number }
  | { type: 'workFailed' }
  /** The standby threads have failed. */
  | { type: 'standbyFailed' }
  /** The recording's threads have ended, for whatever reason. */
  | { type: 'threadsEnded'; needsExport: boolean; hasFailed: boolean }
  | { type: 'exported'; hasFailed: boolean }
  | { type: 'deleted'; hasFailed: boolean };

export type LifeEffect =
  | { type: 'announce'; state: RecorderState }
  | { type: 'work'; id: number; kind: DeviceWork }
  | { type: 'resolve' | 'reject'; id: number }
  | { type: 'pause' | 'resume' | 'export' | 'cancelExport' | 'delete' }
  | { type: 'endThreads'; discard: boolean }
  /** End the threads after this long. Undefined clears the timer. */
  | { type: 'setTimer'; ms: number | undefined }
  /** The recording is over, and these requests get it as their answer. */
  | { type: 'finished'; ids: number[] };

type Step = [LifeCycle, ...LifeEffect[]];

export const publicState = ({ phase }: LifeCycle): RecorderState =>
  phase === 'exporting' || phase === 'deleting' ? 'finishing' : phase;

export const isLive = ({ phase }: LifeCycle): boolean => phase === 'recording' || phase === 'paused';

export const hasRecording = ({ phase }: LifeCycle): boolean => phase !== 'idle' && phase !== 'failed';

const isAborted = ({ stops }: LifeCycle): boolean => stops.some(({ kind }) => kind === 'abort');

const CLEAR_TIMER = { type: 'setTimer', ms: undefined } as const;

function stop(state: LifeCycle, request: RecorderRequest): Step {
  if (!hasRecording(state)) return [state, { type: 'resolve', id: request.id }];
  const next = { ...state, stops: [...state.stops, request] };
  if (state.phase === 'deleting') return [next];
  if (state.phase === 'exporting') return isAborted(next) ? [next, { type: 'cancelExport' }] : [next];
  return [
    { ...next, phase: 'finishing' },
    { type: 'endThreads', discard: isAborted(next) },
  ];
}

/** Starts the first request in the queue, or returns undefined if it has to wait. */
function takeNext(before: LifeCycle): Step | undefined {
  const [request, ...queue] = before.queue;
  if (!request || before.working) return undefined;
  const { id, kind } = request;
  const state = { ...before, queue };
  if (kind === 'stop' || kind === 'abort') return stop(state, request);
  if (!hasRecording(state))
    return [
      { ...state, working: request },
      { type: 'work', id, kind },
    ];
  // Device requests wait until a finishing recording is over. A live one already has the devices open.
  return kind === 'standBy' || isLive(state) ? [state, { type: 'resolve', id }] : undefined;
}

function onRequest(state: LifeCycle, request: RecorderRequest): Step {
  // A stop applies to the latest start before it. If that start is still queued, the stop queues behind it.
  const isStop = request.kind === 'stop' || request.kind === 'abort';
  if (isStop && hasRecording(state) && !state.queue.some(({ kind }) => kind === 'start'))
    return stop(state, request);
  return [{ ...state, queue: [...state.queue, request] }];
}

function run(state: LifeCycle, remainingMs: number | undefined, nowMs: number): Step {
  const deadline = remainingMs === undefined ? undefined : { remainingMs, sinceMs: nowMs };
  return [
    { ...state, phase: 'recording', deadline },
    { type: 'setTimer', ms: remainingMs },
  ];
}

function onWorkDone(before: LifeCycle, deadlineMs: number | undefined, nowMs: number): Step {
  const { id, kind } = before.working!;
  const state = { ...before, working: undefined };
  const step: Step =
    kind === 'start'
      ? run(state, deadlineMs, nowMs)
      : [kind === 'close' ? state : { ...state, phase: 'idle' }];
  return [...step, { type: 'resolve', id }];
}

function finish(state: LifeCycle, hasFailed: boolean): Step {
  if (isAborted(state) && state.phase !== 'deleting')
    return [{ ...state, phase: 'deleting' }, { type: 'delete' }];
  const ids = state.stops.map(({ id }) => id);
  return [
    { ...IDLE, queue: state.queue, phase: hasFailed ? 'failed' : 'idle' },
    CLEAR_TIMER,
    { type: 'finished', ids },
  ];
}

function onEvent(state: LifeCycle, event: LifeEvent, nowMs: number): Step {
  const { phase, deadline } = state;
  switch (event.type) {
    case 'request':
      return onRequest(state, event.request);
    case 'pause': {
      if (phase !== 'recording') return [state];
      const left = deadline && {
        ...deadline,
        remainingMs: deadline.remainingMs - (nowMs - deadline.sinceMs),
      };
      return [{ ...state, phase: 'paused', deadline: left }, CLEAR_TIMER, { type: 'pause' }];
    }
    case 'resume':
      return phase === 'paused' ? [...run(state, deadline?.remainingMs, nowMs), { type: 'resume' }] : [state];
    case 'workDone':
      return onWorkDone(state, event.deadlineMs, nowMs);
    case 'workFailed':
      return [
        { ...state, phase: 'failed', working: undefined },
        { type: 'reject', id: state.working!.id },
      ];
    case 'standbyFailed':
      return [hasRecording(state) ? state : { ...state, phase: 'failed' }];
    case 'threadsEnded':
      return event.needsExport && !isAborted(state)
        ? [{ ...state, phase: 'exporting' }, { type: 'export' }]
        : finish(state, event.hasFailed);
    case 'exported':
    case 'deleted':
      return finish(state, event.hasFailed);
  }
}

/** `nowMs` is the clock of the recording's threads. */
export function stepLifeCycle(before: LifeCycle, event: LifeEvent, nowMs: number): Step {
  const effects: LifeEffect[] = [];
  let state = before;
  for (let step: Step | undefined = onEvent(state, event, nowMs); step; step = takeNext(state)) {
    const [next, ...more] = step;
    // Emit the new state after the effects that put the threads in it, and before any request is settled.
    const answersAt = more.findIndex(({ type }) => ['resolve', 'reject', 'finished'].includes(type));
    if (publicState(next) !== publicState(state))
      more.splice(answersAt < 0 ? more.length : answersAt, 0, { type: 'announce', state: publicState(next) });
    effects.push(...more);
    state = next;
  }
  return [state, ...effects];
}
