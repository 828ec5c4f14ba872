// The TUI in a real pty. tmux is the terminal: it takes the keys and says what is on the screen.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { BIN } from './desktop.js';
import { applyPriority, isAlive, later, pollEvery, until } from './processes.js';

const POLL_MS = 100;
const MOUSE_REPORTS = { press: '0;@M', drag: '32;@M', release: '0;@m', wheelUp: '64;@M', wheelDown: '65;@M' };

let count = 0;

export class Terminal {
  /** A shell stays in the terminal after the program, to note its exit status and the terminal's modes. */
  constructor(desktop, args = [], { size = [80, 24], env = {}, command } = {}) {
    this.desktop = desktop;
    this.name = desktop.path(`terminal-${count++}`);
    writeFileSync(
      `${this.name}.conf`,
      'set -g status off\nset -g default-terminal tmux-256color\nset -s escape-time 0\nset -as terminal-features ",*:RGB"\n',
    );
    const script =
      'stty -g > "$0.before"; "$@"; code=$?; stty -g > "$0.after"; echo $code > "$0.tmp"; mv "$0.tmp" "$0.code"; exec sleep 600';
    const variables = Object.entries({ COLORTERM: 'truecolor', ...env }).map(
      ([name, value]) => `${name}=${value}`,
    );
    const program = command ?? [
      'sh',
      '-c',
      script,
      this.name,
      'env',
      ...variables,
      process.execPath,
      BIN,
      ...args,
    ];
    const session = ['new-session', '-d', '-P', '-F', '#{pane_pid}', '-x', size[0], '-y', size[1]];
    applyPriority(parseInt(this.tmux('-f', `${this.name}.conf`, ...session, ...program)));
    later(() => this.close());
  }

  static async open(desktop, args, options) {
    const terminal = new Terminal(desktop, args, options);
    await terminal.shows(/[o○] READY|NOT READY/);
    return terminal;
  }

  tmux(...args) {
    return this.desktop.run('tmux', '-u', '-S', `${this.name}.socket`, ...args);
  }

  get text() {
    return this.tmux('capture-pane', '-p');
  }

  get styledText() {
    return this.tmux('capture-pane', '-p', '-e');
  }

  /** The program's process id. */
  get pid() {
    const shell = this.tmux('display', '-p', '#{pane_pid}').trim();
    return parseInt(readFileSync(`/proc/${shell}/task/${shell}/children`, 'utf8'));
  }

  /** Keys by their tmux names, all in one write. */
  press(...keys) {
    this.tmux('send-keys', '--', ...keys);
  }

  type(text) {
    this.tmux('send-keys', '-l', '--', text);
  }

  /** Waits for `text`, and returns the cell where it starts. */
  async find(text) {
    const { input, index } = await this.shows(new RegExp(text.replace(/[^\w ]/g, '\\$&')));
    const above = input.slice(0, index).split('\n');
    return { x: [...above.at(-1)].length, y: above.length - 1 };
  }

  /** Sends mouse reports in one write. Each is an action of `MOUSE_REPORTS` and a cell. */
  mouse(...reports) {
    const encode = ([action, { x, y }]) => MOUSE_REPORTS[action].replace('@', `${x + 1};${y + 1}`);
    this.type(reports.map((report) => `\x1b[<${encode(report)}`).join(''));
  }

  /** Clicks `offset` cells into `text`. */
  async click(text, offset = 0) {
    const { x, y } = await this.find(text);
    this.mouse(['press', { x: x + offset, y }], ['release', { x: x + offset, y }]);
  }

  shows(pattern) {
    const find = (text) => (typeof pattern === 'string' ? text.includes(pattern) : text.match(pattern));
    return pollEvery(
      POLL_MS,
      () => `the screen to show ${pattern}. It shows:\n${this.text}`,
      () => find(this.text),
    );
  }

  /** Waits for a pattern in the text with its colour codes. */
  showsStyled(pattern) {
    return pollEvery(
      POLL_MS,
      () => `the screen to show ${pattern}. It shows:\n${this.text}`,
      () => this.styledText.match(pattern),
    );
  }

  resize(columns, rows) {
    this.tmux('resize-window', '-x', columns, '-y', rows);
  }

  /** Waits for the end, and tells how it left the terminal. */
  async exited() {
    await until(
      () => `the program to end. It shows:\n${this.text}`,
      () => existsSync(`${this.name}.code`),
    );
    const read = (suffix) => readFileSync(`${this.name}.${suffix}`, 'utf8');
    const modes = this.tmux(
      'display',
      '-p',
      '#{alternate_on} #{cursor_flag} #{wrap_flag} #{mouse_any_flag} #{mouse_sgr_flag}',
    ).trim();
    const restored = read('before') !== '' && read('before') === read('after') && modes === '0 1 1 0 0';
    return { code: Number(read('code')), restored };
  }

  /** Closes the terminal as a window's close button does, and waits for the program to go. */
  async close() {
    if (this.isClosed) return;
    this.isClosed = true;
    const { pid } = this;
    this.tmux('kill-server');
    await until('the program to leave its closed terminal', () => !isAlive(pid));
  }
}
