/* Playwright tells only reporters of steps. A fixture must ask the method through which all of them pass. */
import type { TestInfo } from '@playwright/test';

interface Step {
  complete(result: unknown): void;
}

type AddStep = (data: { category?: string; title: string }, ...rest: unknown[]) => Step;

/**
 * Calls `onChange` with the titles of the running `test.step` calls, outermost first. Steps of other kinds are left out,
 * since their titles hold typed text.
 */
export function followSteps(
  testInfo: TestInfo,
  onChange: (titles: string[], hasBegun: boolean) => void,
): void {
  const owner = testInfo as TestInfo & { _addStep?: AddStep };
  const addStep = owner._addStep?.bind(owner);
  if (!addStep)
    throw new Error('This version of Playwright does not tell its steps, so the film has no chapters.');
  const running = new Map<Step, string>();
  owner._addStep = (data, ...rest) => {
    const step = addStep(data, ...rest);
    if (data.category !== 'test.step') return step;
    const complete = step.complete.bind(step);
    step.complete = (result) => {
      complete(result);
      if (running.delete(step)) onChange([...running.values()], false);
    };
    onChange([...running.set(step, String(data.title)).values()], true);
    return step;
  };
}
