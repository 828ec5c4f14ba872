import { expect, test } from 'vitest';
import { VERBS } from '../../src/config/verbs.js';
import { HANDLERS } from '../../src/pipeline/session/control/remote.js';

test('every ctl verb has a handler of its own', () => {
  expect(Object.keys(HANDLERS).sort()).toEqual(Object.keys(VERBS).sort());
});
