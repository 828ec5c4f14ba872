/*
 * Asks the terminal how it can show images, and what its background is. The sequences are those of xterm's
 * "Control Sequences", unless named.
 */
import { setTimeout } from 'node:timers/promises';
import type { Size } from '../../screen-data/geometry.js';
import type { Graphics } from '../graphics/graphics.js';
import type { AnswerListener } from './keys.js';
import { backgroundOfColour, type Background } from './theme.js';

/** Terminals answer this one even if no other, and answer in order. So it closes each round of queries. */
const DEVICE_ATTRIBUTES = '\x1b[c';
const VERSION = '\x1b[>0q';
const BACKGROUND = '\x1b]11;?\x1b\\';
/** Of a cell, and of all cells together, in pixels. */
const SIZES = '\x1b[16t\x1b[14t';
/** The count of colours, the largest size now, and the largest ever. The last two are answered in the same form. */
const SIXEL_LIMITS = '\x1b[?1;1;0S\x1b[?2;1;0S\x1b[?2;4;0S';
/** From kitty's graphics protocol: could this image of one pixel be loaded? */
const KITTY_IMAGE = '\x1b_Gi=31,a=q,t=d,f=24,s=1,v=1;AAAA\x1b\\';
/** From iTerm2's feature reporting, in whose answer the code `F` stands for inline images. */
const ITERM2_FEATURES = '\x1b]1337;Capabilities\x1b\\';

const SIXEL_ATTRIBUTE = 4;
/** What a VT340 has. */
const DEFAULT_SIXEL_COLOURS = 16;
/** Only its shape matters, since a terminal that is given this scales the image to the cells. */
const USUAL_CELL: Size = { width: 8, height: 16 };
/** How long answers may hold up an exit or the Esc key. A terminal that has answered before is sure to again. */
const PATIENCE_MS = { unknown: 1000, answering: 5000 };
const POLL_MS = 10;

/** What a terminal has said of its size in pixels. xterm as Debian ships it refuses to report the first two. */
interface PixelReports {
  cell?: Size;
  textArea?: Size;
  /** The largest sixel image that fits now. It is the text area, cut to `sixelLimit`. */
  sixelArea?: Size;
  sixelLimit?: Size;
}

/** The size of a cell in pixels, from the most exact report. `window` may include a border. */
function cellSize(reports: PixelReports, window: Size | undefined, grid: Size): Size | undefined {
  const { cell, textArea, sixelArea, sixelLimit } = reports;
  const along = (side: keyof Size): number => {
    const uncut = sixelArea && sixelLimit && sixelArea[side] < sixelLimit[side] ? sixelArea : undefined;
    return cell?.[side] ?? Math.floor(((textArea ?? uncut ?? window)?.[side] ?? 0) / grid[side]);
  };
  const [width, height] = [along('width'), along('height')];
  return width > 1 && height > 1 ? { width, height } : undefined;
}

/** A multiplexer answers for itself, whatever the terminals that are attached to it can show. */
export const mayHaveGraphics = (env: NodeJS.ProcessEnv): boolean =>
  !(env.NO_COLOR || env.TMUX || env.STY || env.ZELLIJ || /^(tmux|screen|linux)/.test(env.TERM ?? ''));

/** The Linux console would print the query. */
export const mayTellBackground = (env: NodeJS.ProcessEnv): boolean =>
  !(env.NO_COLOR || /^(linux|vt\d)/.test(env.TERM ?? ''));

interface ProbedTerminal {
  readonly size: Size;
  readonly windowPixels: Size | undefined;
  write(text: string): void;
  /** Called after each round of answers that may have changed something. */
  useGraphics(graphics: Graphics | undefined): void;
  useBackground(background: Background): void;
}

/** Nothing waits for it: pictures are drawn in half blocks until the answers are in. */
export class GraphicsProbe implements AnswerListener {
  #openRounds = 0;
  #askedMs = 0;
  #stage: 'new' | 'identifying' | 'detecting' | 'done' = 'new';
  #isPaused = false;
  /** The last open round was asked only to see the end of the terminal's input. */
  #isDraining = false;
  #hasAnswered = false;
  #name = '';
  readonly #protocols = new Set<Graphics['protocol']>();
  #colours = DEFAULT_SIXEL_COLOURS;
  #pixels: PixelReports = {};

  constructor(
    private readonly terminal: ProbedTerminal,
    private readonly wanted = { graphics: true, background: true },
  ) {}

  get isWaiting(): boolean {
    return this.#openRounds > 0;
  }

  get escapeMs(): number {
    if (!this.isWaiting) return 0;
    return this.#hasAnswered ? PATIENCE_MS.answering : this.#patienceMs;
  }

  /** How much longer the answers are to be expected. */
  get #patienceMs(): number {
    const limitMs = this.#hasAnswered ? PATIENCE_MS.answering : PATIENCE_MS.unknown;
    return this.isWaiting ? Math.max(0, this.#askedMs + limitMs - performance.now()) : 0;
  }

  get #sizeQueries(): string {
    return SIZES + (this.#protocols.has('sixel') ? SIXEL_LIMITS : '');
  }

  /** For when the terminal is taken, at the start or after a suspend. */
  start(): void {
    this.#isPaused = this.#isDraining = false;
    // Answers that came during a suspend went to the shell.
    this.#openRounds = 0;
    const background = this.wanted.background ? BACKGROUND : '';
    if (this.wanted.graphics && this.#stage !== 'done') {
      this.#stage = 'identifying';
      return this.#ask(VERSION + background);
    }
    const queries =
      background + (this.#stage === 'done' && this.#protocols.size > 0 ? this.#sizeQueries : '');
    if (queries) this.#ask(queries);
  }

  /** For when the window changes, since its font may have. */
  measure(): void {
    if (this.#stage === 'done' && this.#protocols.size > 0) this.#ask(this.#sizeQueries);
  }

  /** Makes `pause` also wait for all that the terminal has sent until now, such as mouse reports. */
  drain(): void {
    this.#ask('');
    this.#isDraining = true;
  }

  /** Resolves once the terminal has read all that was written to it. */
  async roundTrip(): Promise<void> {
    this.drain();
    while (this.#patienceMs > 0) await setTimeout(POLL_MS);
    this.#isDraining = this.#isPaused;
  }

  /** Asks no more, and waits for the answers that are on their way. The shell would take them for typing. */
  async pause(): Promise<void> {
    this.#isPaused = true;
    while (this.#patienceMs > 0) await setTimeout(POLL_MS);
  }

  onAnswer(answer: string): void {
    this.#hasAnswered = true;
    const body = answer.slice(1);
    const [first, second = 0, third = 0, ...others] = body.match(/\d+/g)?.map(Number) ?? [];
    const size = second > 0 && third > 0 ? { width: third, height: second } : undefined;
    if (body.startsWith('P>|')) this.#name = body.slice(3);
    else if (body.startsWith(']11;')) this.terminal.useBackground(backgroundOfColour(body));
    else if (body.startsWith('_Gi=31;OK')) this.#protocols.add('kitty');
    else if (/^\]1337;Capabilities=[^\W_]*F(?![a-z])/.test(body)) this.#protocols.add('iterm2');
    else if (body.startsWith('[6;')) this.#pixels.cell = size;
    else if (body.startsWith('[4;')) this.#pixels.textArea = size;
    else if (/^\[\?1;0;\d+S/.test(body) && third > 1) this.#colours = third;
    else if (/^\[\?2;0;[1-9]\d*;[1-9]\d*S/.test(body))
      this.#pixels[this.#pixels.sixelArea ? 'sixelLimit' : 'sixelArea'] = {
        width: third,
        height: others[0]!,
      };
    else if (body.endsWith('c')) {
      // A VT100 or VT102 has a first number below 60, and the rest then mean other things.
      if (first! >= 60 && [second, third, ...others].includes(SIXEL_ATTRIBUTE)) this.#protocols.add('sixel');
      this.#closeRound();
    }
  }

  #ask(queries: string): void {
    if (this.#isPaused) return;
    this.#openRounds++;
    this.#askedMs = performance.now();
    this.terminal.write(queries + DEVICE_ATTRIBUTES);
  }

  #closeRound(): void {
    const pixels = this.#pixels;
    this.#pixels = {};
    if (!this.isWaiting || --this.#openRounds > 0 || this.#isDraining || !this.wanted.graphics) return;
    if (this.#stage === 'identifying') return this.#detect();
    this.#stage = 'done';
    if (this.#protocols.size > 0) this.terminal.useGraphics(this.#graphics(pixels));
  }

  #detect(): void {
    if (/^(tmux|screen|zellij)/i.test(this.#name)) this.#protocols.clear();
    else if (this.#name || this.#protocols.size > 0) {
      this.#stage = 'detecting';
      // Some terminals print a string sequence that they do not know. None of those gives its version.
      const strings = this.#name ? KITTY_IMAGE + ITERM2_FEATURES : '';
      return this.#ask(strings + this.#sizeQueries);
    }
    this.#stage = 'done';
  }

  #graphics(pixels: PixelReports): Graphics | undefined {
    const cell = cellSize(pixels, this.terminal.windowPixels, this.terminal.size);
    // iTerm2 has kitty's protocol too, but only in part.
    const protocol = (['iterm2', 'kitty', 'sixel'] as const).find((each) => this.#protocols.has(each))!;
    if (protocol === 'sixel' && !cell) return undefined;
    // xterm stores 16 images, and drops the topmost for each new one. It needs them when its window is uncovered.
    const keepsPatches = !this.#name.startsWith('XTerm');
    const limit = protocol === 'sixel' ? pixels.sixelLimit : undefined;
    return { protocol, cell: cell ?? USUAL_CELL, colours: this.#colours, keepsPatches, limit };
  }
}
