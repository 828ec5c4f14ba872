import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EffectQueue, IDLE, publicState, stepLifeCycle } from '../../src/pipeline/session/life-cycle.js';

/** Stands in for the recorder: it performs the effects, and completes the work that they begin only when told to. */
class Simulation {
  state = IDLE;
  nowMs = 0;
  announced = 'idle';
  requests = [];
  answered = [];
  recordings = [];
  /** Sends the event that ends the work under way. There is never more than one piece. */
  complete;
  timerAtMs;

  constructor({ deadlineMs, needsExport = true } = {}) {
    Object.assign(this, { deadlineMs, needsExport });
  }

  get recording() {
    return this.recordings.find(({ isOver }) => !isOver);
  }

  request(kind) {
    this.send({ type: 'request', request: { id: this.requests.push(kind) - 1, kind } });
  }

  /** The devices, the threads or the export get to the end of what they are doing. */
  advance(hasFailed = false) {
    const { complete } = this;
    this.complete = undefined;
    complete?.(hasFailed);
  }

  wait(ms) {
    const passedMs = Math.max(0, Math.min(ms, (this.timerAtMs ?? Infinity) - this.nowMs));
    this.nowMs += passedMs;
    if (this.state.phase === 'recording') this.recording.ranMs += passedMs;
  }

  send(event) {
    const [state, ...effects] = stepLifeCycle(Object.freeze(this.state), event, this.nowMs);
    this.state = state;
    for (const effect of effects) this.#perform(effect);
    expect(this.announced).toBe(publicState(state));
  }

  #begin(complete) {
    expect(this.complete).toBeUndefined();
    this.complete = complete;
  }

  #perform({ type, id, ids, kind, ms, state }) {
    const { recording } = this;
    if (type === 'announce') this.announced = state;
    else if (type === 'resolve' || type === 'reject') this.answered.push(id);
    else if (type === 'setTimer') this.timerAtMs = ms === undefined ? undefined : this.nowMs + ms;
    else if (type === 'work') this.#begin((hasFailed) => this.#endWork(id, kind, hasFailed));
    else if (type === 'export') this.#begin((hasFailed) => this.send({ type: 'exported', hasFailed }));
    else if (type === 'delete') this.#begin(() => this.send({ type: 'deleted', hasFailed: false }));
    else if (type === 'finished') {
      this.answered.push(...ids);
      Object.assign(recording, { isOver: true, stoppedBy: ids });
    }
    recording?.effects.push(type);
  }

  #endWork(id, kind, hasFailed) {
    if (hasFailed) return this.send({ type: 'workFailed' });
    if (kind === 'start') {
      this.recordings.push({ startedBy: id, effects: [], ranMs: 0 });
      this.#begin((failed) =>
        this.send({ type: 'threadsEnded', needsExport: this.needsExport && !failed, hasFailed: failed }),
      );
    }
    this.send({ type: 'workDone', deadlineMs: this.deadlineMs });
  }
}

const moves = fc.array(
  fc.oneof(
    fc.constantFrom('start', 'start', 'stop', 'abort', 'standBy', 'checkStart', 'close', 'pause', 'resume'),
    fc.constantFrom('advance', 'advance', 'advance', 'advance', 'advance', 'fail', 'wait'),
  ),
  { maxLength: 60, size: 'max' },
);

function play(list, options) {
  const simulation = new Simulation(options);
  for (const move of list) {
    if (move === 'advance' || move === 'fail') simulation.advance(move === 'fail');
    else if (move === 'pause' || move === 'resume') simulation.send({ type: move });
    else if (move === 'wait') simulation.wait(300);
    else for (const kind of move === 'close' ? ['stop', 'close'] : [move]) simulation.request(kind);
  }
  return simulation;
}

test('in any order of calls, a stop ends all that was started before it, and each call is answered once', () => {
  fc.assert(
    fc.property(moves, fc.boolean(), (list, needsExport) => {
      const simulation = play([...list, 'stop'], { needsExport });
      // A live recording is never advanced here: only a stop can have ended it.
      while (simulation.complete && !['recording', 'paused'].includes(simulation.state.phase))
        simulation.advance();
      expect(simulation.state).toEqual({ ...IDLE, phase: expect.stringMatching(/^(idle|failed)$/) });
      expect(simulation.answered.toSorted((a, b) => a - b)).toEqual([...simulation.requests.keys()]);
      expect(simulation.timerAtMs).toBeUndefined();
    }),
    { numRuns: 500 },
  );
});

test('a recording is deleted exactly if an abort was meant for it', () => {
  const fates = new Set();
  fc.assert(
    fc.property(moves, (list) => {
      const { recordings, requests } = play(list);
      recordings.forEach(({ startedBy, stoppedBy, effects, isOver }, number) => {
        if (!isOver) return;
        const nextStart = recordings[number + 1]?.startedBy ?? Infinity;
        expect(stoppedBy.filter((id) => id < startedBy || id > nextStart)).toEqual([]);
        expect(effects.includes('delete')).toBe(stoppedBy.some((id) => requests[id] === 'abort'));
        fates.add(effects.includes('delete'));
      });
    }),
    { numRuns: 500 },
  );
  expect(fates.size).toBe(2);
});

test('an abort during the export cancels it, and then deletes the files', () => {
  const { recordings } = play(['start', 'advance', 'stop', 'advance', 'abort', 'advance', 'advance']);
  const steps = recordings[0].effects.filter((type) => /export|delete|finished/i.test(type));
  expect(steps).toEqual(['export', 'cancelExport', 'delete', 'finished']);
});

test('an abort after a second start leaves the first recording, which is still being finished', () => {
  const { recordings } = play(['start', 'advance', 'stop', 'start', 'abort', ...Array(5).fill('advance')]);
  expect(recordings.map(({ effects }) => effects.includes('delete'))).toEqual([false, true]);
});

test('the time limit counts recorded time and no pause', () => {
  const timed = fc.array(fc.constantFrom('pause', 'resume', 'wait'), { maxLength: 30, size: 'max' });
  fc.assert(
    fc.property(timed, fc.integer({ min: 1, max: 3000 }), (list, deadlineMs) => {
      const simulation = play(['start', 'advance', ...list, 'resume'], { deadlineMs });
      simulation.wait(Infinity);
      expect(simulation.recording.ranMs).toBe(deadlineMs);
    }),
  );
});

test('effects stay in order when one causes more, and a throw loses none', () => {
  const done = [];
  const queue = new EffectQueue((effect) => {
    if (effect === 'first') queue.run(['caused']);
    done.push(effect);
    if (effect === 'first') throw new Error('from a listener');
  });
  expect(() => queue.run(['first', 'second'])).toThrow('from a listener');
  expect(done).toEqual(['first', 'second', 'caused']);
});
