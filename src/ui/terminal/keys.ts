import { emitKeypressEvents, type Interface, type Key as NodeKey } from 'node:readline';

export interface Key {
  /** The character itself, or a name such as `up`, `shift+left`, `enter` or `ctrl+c`. Pasted text has the name `paste`. */
  name: string;
  /** What it types, if anything. */
  text?: string;
}

/** How long a lone Esc might yet be the start of an arrow key. */
const ESCAPE_MS = 40;
const NAMES: Record<string, string> = { return: 'enter', escape: 'esc' };

/** Reports every key, however many arrive in one read. Returns a function that stops it. */
export function listenForKeys(input: NodeJS.ReadableStream, onKey: (key: Key) => void): () => void {
  emitKeypressEvents(input, { escapeCodeTimeout: ESCAPE_MS } as unknown as Interface);
  let isPasting = false;
  const listener = (_: unknown, { sequence = '', name = '', ctrl, shift }: NodeKey): void => {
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
  };
  input.on('keypress', listener);
  return () => input.off('keypress', listener);
}
