import { emitKeypressEvents, type Key as NodeKey } from 'node:readline';
import { PassThrough } from 'node:stream';
import { AnswerFilter } from './answer-filter.js';
import { isMouseReport, parseMouseReport, type MouseReport } from './mouse.js';

export interface Key {
  /** The character itself, or a name such as `up`, `shift+left`, `enter` or `ctrl+c`. Pasted text has the name `paste`. */
  name: string;
  /** What it types, if anything. */
  text?: string;
}

/** Whoever sent queries to the terminal. */
export interface AnswerListener {
  /** A query has had no answer yet. */
  readonly isWaiting: boolean;
  /** How long a lone Esc might yet be the start of an answer. */
  readonly escapeMs: number;
  onAnswer(answer: string): void;
}

/** How long a lone Esc might yet be the start of an arrow key. */
const ESCAPE_MS = 40;
/** The same for Esc and then a key such as `]`. People seldom type that, so it can wait longer for an answer's rest. */
const ANSWER_GAP_MS = 1000;
const BEFORE_ESCAPE = new RegExp(String.raw`(?=\x1b)`);
const NAMES: Record<string, string> = { return: 'enter', escape: 'esc' };

/** Returns a function that takes input with no answers in it. */
function keyDecoder(onKey: (key: Key) => void): (text: string) => void {
  const stream = new PassThrough();
  emitKeypressEvents(stream);
  let isPasting = false;
  stream.on('keypress', (_: unknown, { sequence = '', name = '', ctrl, shift }: NodeKey): void => {
    if (sequence === '\x1b[200~' || sequence === '\x1b[201~') {
      isPasting = sequence === '\x1b[200~';
      return;
    }
    // No binding uses Alt, so an escape before a key is the Esc key pressed just before it.
    let own = sequence;
    for (; own.startsWith('\x1b') && !/^[[O]./.test(own.slice(1)); own = own.slice(1))
      if (!isPasting) onKey({ name: 'esc' });
    if (own === '') return;
    const text = /^\P{Cc}+$/u.test(own) ? own : undefined;
    // Pasted text must never run as commands.
    if (isPasting) onKey({ name: 'paste', text });
    else if (text) onKey({ name: text === ' ' ? 'space' : text, text });
    else onKey({ name: `${ctrl ? 'ctrl+' : ''}${shift ? 'shift+' : ''}${NAMES[name] ?? name}` });
  });
  return (text) => {
    // An escape that could begin a sequence is held back until it cannot, so one at the end is the Esc key.
    let end = text.length;
    while (text[end - 1] === '\x1b') end--;
    if (end > 0) stream.emit('data', text.slice(0, end));
    for (; end < text.length && !isPasting; end++) onKey({ name: 'esc' });
  };
}

/**
 * Reports every key and use of the mouse in order, however many arrive in one read, and hands answers to `asker`.
 * Returns a function that stops it.
 */
export function listenForKeys(
  input: NodeJS.ReadableStream,
  onKey: (key: Key) => void,
  asker?: AnswerListener,
  onMouse?: (report: MouseReport | undefined) => void,
): () => void {
  const decode = keyDecoder(onKey);
  const filter = new AnswerFilter();
  let timer: NodeJS.Timeout | undefined;
  const giveUp = (): void => {
    if (!asker?.isWaiting) decode(filter.release(false));
  };
  const release = (): void => {
    // An Esc that has been passed on may still turn out to have begun a mouse report.
    const mayBeMouse = filter.holdsLoneEscape;
    decode(filter.release(mayBeMouse || asker?.isWaiting === true));
    if (mayBeMouse) timer = setTimeout(giveUp, ANSWER_GAP_MS);
  };
  const listener = (text: string | Buffer): void => {
    clearTimeout(timer);
    // One sequence at a time, so that keys and clicks keep their order.
    let keys = '';
    for (const piece of String(text).split(BEFORE_ESCAPE)) {
      const parted = filter.push(piece);
      for (const answer of parted.answers) {
        if (isMouseReport(answer)) {
          decode(keys);
          keys = '';
          onMouse?.(parseMouseReport(answer));
        } else asker?.onAnswer(answer);
      }
      keys += parted.keys;
    }
    decode(keys);
    const waitMs = asker?.isWaiting && !filter.holdsLoneEscape ? ANSWER_GAP_MS : ESCAPE_MS;
    if (filter.isInDoubt) timer = setTimeout(release, Math.max(waitMs, asker?.escapeMs ?? 0));
  };
  input.setEncoding('utf8').on('data', listener);
  return () => {
    clearTimeout(timer);
    input.off('data', listener);
  };
}
