/** What `krut-tui ctl` can ask of a running recorder. */
export const VERBS = {
  start: 'start recording',
  stop: 'stop and save',
  toggle: 'start or stop',
  pause: 'pause',
  resume: 'resume',
  snapshot: 'take a snapshot',
  follow: 'turn follow-mouse on or off',
  fps: 'set the fps to N',
  quality: 'set the quality to N',
  save: 'save the replay',
  status: 'tell the state',
};

export type Verb = keyof typeof VERBS;

export const isVerb = (word: unknown): word is Verb => typeof word === 'string' && Object.hasOwn(VERBS, word);
