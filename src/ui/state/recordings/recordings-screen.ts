import { shortPath } from '../../short-path.js';
import type { Exports } from '../exports.js';
import type { RecorderControls } from '../recorder-controls.js';
import { Editor } from './editor.js';
import { ExportCommands } from './export-commands.js';
import { FactsCache } from './facts-cache.js';
import { FileCommands } from './file-commands.js';
import { RecordingList } from './recording-list.js';
import { Transport } from './transport.js';

/** The state of the recordings screen. It exists, with its threads, only while that screen is open. */
export class RecordingsScreen {
  readonly list: RecordingList;
  readonly facts: FactsCache;
  readonly transport: Transport;
  readonly files: FileCommands;
  readonly editor: Editor;
  readonly output: ExportCommands;
  /** Text for the view to send to the terminal's clipboard. */
  clipboard: string | undefined;
  #wasLive: boolean;

  private constructor(
    private readonly controls: RecorderControls,
    exports: Exports,
    changed: () => void,
  ) {
    this.transport = new Transport(controls, changed);
    this.editor = new Editor(this.transport, controls.messages);
    this.facts = new FactsCache(changed);
    this.list = new RecordingList(controls, () => {
      const row = this.list.selected;
      if (this.transport.load(row)) this.editor.load(row?.isLive ? undefined : row?.path);
      else this.editor.reload();
      changed();
    });
    this.files = new FileCommands(controls, exports, this.list, this.transport);
    this.output = new ExportCommands(controls, exports, this.list, this.transport, this.editor);
    this.#wasLive = controls.recorder.isLive;
    controls.recorder.on('state', this.#onRecorderState);
  }

  /** Resolves once the folder is listed, so that the next key has a recording to act on. */
  static async open(
    controls: RecorderControls,
    exports: Exports,
    changed: () => void,
  ): Promise<RecordingsScreen> {
    const screen = new RecordingsScreen(controls, exports, changed);
    await screen.list.refresh(controls.files.selected?.path);
    controls.messages.clear();
    return screen;
  }

  choose(step: number): void {
    this.transport.isWatching = false;
    this.list.move(step);
  }

  copyPath(): void {
    this.clipboard = this.list.selected?.path;
    // No terminal answers whether it took the text, and by default tmux does not.
    const condition = process.env.TMUX ? ' In tmux that needs "set-clipboard on".' : '';
    const caveat = this.editor.items.length > 0 ? ' That file is not edited: y sends the edited one.' : '';
    if (this.clipboard)
      this.controls.messages.show(
        `Sent ${shortPath(this.clipboard)} to the terminal's clipboard.${condition}${caveat}`,
        'success',
      );
  }

  async close(): Promise<void> {
    this.controls.recorder.off('state', this.#onRecorderState);
    this.list.close();
    await Promise.all([this.facts.close(), this.transport.player.close()]);
  }

  /** A recording that starts, as by its hotkey, must not hear the player or compete with it. */
  readonly #onRecorderState = (): void => {
    const { isLive } = this.controls.recorder;
    if (isLive && !this.#wasLive) {
      this.transport.pause();
      this.transport.player.lowerPriority();
    }
    this.#wasLive = isLive;
    void this.list.refresh();
  };
}
