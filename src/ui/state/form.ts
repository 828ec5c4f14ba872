import { optionName, optionOf, type OptionKey } from '../../config/options.js';
import { formatOption, parseOption, TUI_DEFAULTS } from '../../config/settings.js';
import { listSoundSources } from '../../pipeline/tools/device-list.js';
import { clamp, formatRect } from '../../screen-data/geometry.js';
import type { Key } from '../terminal/keys.js';
import { CHANGED_MARK, searchOptions, type Section } from './form-sections.js';
import type { RecorderControls } from './recorder-controls.js';
import { TextEntry } from './text-entry.js';

export interface Choice {
  value: string;
  note: string;
}

/** A list from which one value is taken. */
export interface Menu {
  key: OptionKey;
  choices: Choice[];
  position: number;
}

const SOUND_CHOICES: Choice[] = [
  { value: 'mic', note: 'the default microphone' },
  { value: 'system', note: 'what the desktop plays' },
  { value: 'both', note: 'the two mixed' },
  { value: 'none', note: 'no sound' },
];

/** Narrows a form's list with each key. */
class SearchEntry extends TextEntry {
  constructor(private readonly form: Form) {
    super('search', form.query, `words to look for, or ${CHANGED_MARK} for what you have changed`, () => {
      if (form.keys.length === 0) form.filter('');
    });
  }

  override type(key: Key): void {
    if (key.name === 'up' || key.name === 'down') return this.form.move(key.name === 'up' ? -1 : 1);
    super.type(key);
    this.form.filter(this.text);
  }

  override cancel(): void {
    this.form.filter('');
  }
}

/** A list of options to look at and change. */
export class Form {
  position = 0;
  menu: Menu | undefined;
  query = '';
  /** As narrowed by the query. */
  sections: readonly Section[];

  constructor(
    readonly title: string,
    private readonly allSections: readonly Section[],
    private readonly controls: RecorderControls,
    /** Whether its changes are stored for every command, or only remembered by the TUI. */
    private readonly scope: 'settings' | 'tui',
  ) {
    this.sections = allSections;
  }

  /** Empty only while a search that finds nothing is being typed. */
  get keys(): OptionKey[] {
    return this.sections.flatMap(({ keys }) => keys);
  }

  get key(): OptionKey {
    return this.keys[this.position]!;
  }

  search(): TextEntry {
    return new SearchEntry(this);
  }

  /** Lists the matches, from the best. An empty query lists everything again, and keeps the chosen row. */
  filter(query: string): void {
    const { key, allSections, controls } = this;
    const all = allSections.flatMap(({ keys }) => keys);
    this.query = query.trim();
    this.sections = this.query ? [{ keys: searchOptions(all, query, controls.settings) }] : allSections;
    this.position = this.query ? 0 : Math.max(0, all.indexOf(key));
  }

  move(step: number): void {
    if (this.menu) this.menu.position = clamp(this.menu.position + step, 0, this.menu.choices.length - 1);
    else this.position = clamp(this.position + step, 0, Math.max(0, this.keys.length - 1));
  }

  choose(key: OptionKey): void {
    if (this.keys.includes(key)) this.position = this.keys.indexOf(key);
  }

  /** Enter: flips a switch, opens or confirms a menu, or returns an entry to type in. */
  activate(): TextEntry | undefined {
    const { key, menu } = this;
    const { type, placeholder } = optionOf(key);
    const choices = menu ? undefined : this.#choices();
    this.menu = undefined;
    if (menu) this.#set(menu.choices[menu.position]!.value);
    else if (!placeholder) this.cycle(1);
    else if (choices) this.menu = { key, choices, position: Math.max(0, this.#positionIn(choices)) };
    else
      return new TextEntry(optionName(key), this.#text ?? '', type.expected, (text) =>
        text.trim() ? this.#set(text) : this.reset(),
      );
    return undefined;
  }

  cycle(step: number): void {
    const choices = this.#choices();
    if (choices)
      this.#set(choices.at((Math.max(0, this.#positionIn(choices)) + step) % choices.length)!.value);
  }

  reset(): void {
    const { key, controls } = this;
    if (this.scope === 'settings') controls.preferences.reset(key);
    else controls.preferences.change({ [key]: TUI_DEFAULTS[key] });
  }

  get #text(): string | undefined {
    return formatOption(this.key, this.controls.settings);
  }

  #positionIn(choices: readonly Choice[]): number {
    return choices.findIndex(({ value }) => value === this.#text);
  }

  #set(text: string): void {
    const changes = parseOption(this.key, text, optionName(this.key));
    // A script has no meter, so only "config set" turns its sound on.
    const turnsSoundOn = changes.audio !== undefined && changes.audio !== 'none';
    this.controls.preferences.change(changes, turnsSoundOn ? 'tui' : this.scope);
  }

  #choices(): Choice[] | undefined {
    if (this.key === 'audio') {
      return [
        ...SOUND_CHOICES,
        ...listSoundSources(this.controls.settings.audioBackend).found.map(({ name, description }) => ({
          value: name,
          note: description,
        })),
      ];
    }
    if (this.key === 'monitor') {
      const monitors = this.controls.desktop?.monitors ?? [];
      return [
        { value: 'all', note: 'the whole desktop' },
        ...monitors.map((each) => ({ value: each.name, note: formatRect(each) })),
      ];
    }
    return optionOf(this.key).type.choices?.map((value) => ({ value, note: '' }));
  }
}
