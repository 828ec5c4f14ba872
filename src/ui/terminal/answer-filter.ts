/* Parts the terminal's answers to our queries, and its mouse reports, from the keys, with which they share one stream. */

const ESC = '\x1b';
const pattern = (source: string): RegExp => new RegExp(`^${source}`, 'u');

/** How an answer begins, and no key does. */
const OPENINGS = ['[?', '[<', '[M', '[4;', '[6;', 'P>|', '_G', ']11;', ']1337;'].map(
  (opening) => ESC + opening,
);
/** `ESC [ 6 ; 2 ~` is Shift+PageDown, so a size report is known only by its last letter. */
const ANSWER = pattern(
  String.raw`\x1b(?:\[\?[\d;]*[cS]|\[<[\d;-]*[Mm]|\[M[^\x1b]{3}|\[[46];[\d;]*t|(?:P>\||_G|\]11;|\]1337;)\P{Cc}*(?:\x07|\x1b\\))`,
);
const UNFINISHED = pattern(
  String.raw`\x1b(?:\[(?:\?|[46];)[\d;]*|\[<[\d;-]*|\[M[^\x1b]{0,2}|(?:P>\||_G|\]11;|\]1337;)\P{Cc}*\x1b?)$`,
);
/** Far beyond any real answer. */
const MAX_ANSWER_LENGTH = 1024;

export interface Input {
  /** Whole answers and mouse reports. */
  answers: string[];
  keys: string;
}

/** Holds back input for as long as it may be the start of an answer. */
export class AnswerFilter {
  #held = '';
  /** How much of `#held` has already been passed on as keys. */
  #released = 0;

  /** Whether what is held could as well be typed keys, so that the caller should `release` it after a wait. */
  get isInDoubt(): boolean {
    const held = this.#held;
    if (held.length === this.#released) return false;
    // In one piece this begins an answer or a key such as an arrow, and the rest of either is sure to come.
    if (this.#released === 0 && held.startsWith(`${ESC}[`)) return false;
    return !OPENINGS.some((opening) => held.startsWith(opening));
  }

  get holdsLoneEscape(): boolean {
    return this.#held === ESC;
  }

  /** Gives up what is held as keys. If `mayContinue`, the rest of an answer is still recognised when it comes. */
  release(mayContinue: boolean): string {
    const keys = this.#held.slice(this.#released);
    if (!mayContinue) this.#held = '';
    this.#released = this.#held.length;
    return keys;
  }

  push(text: string): Input {
    const input: Input = { answers: [], keys: '' };
    let rest = this.#held + text;
    while (rest !== '') {
      const answer = ANSWER.exec(rest)?.[0];
      if (!answer && mayBecomeAnswer(rest)) break;
      const nextEscape = rest.indexOf(ESC, 1);
      const length = answer?.length ?? (nextEscape < 0 ? rest.length : nextEscape);
      if (answer) input.answers.push(answer);
      else input.keys += rest.slice(this.#released, length);
      rest = rest.slice(length);
      this.#released = 0;
    }
    this.#held = rest;
    return input;
  }
}

const mayBecomeAnswer = (text: string): boolean =>
  text.length < MAX_ANSWER_LENGTH &&
  (OPENINGS.some((opening) => opening.startsWith(text)) || UNFINISHED.test(text));
