import { KrutError } from '../../../messages/errors.js';
import { type Diagnosis, type ScreenAccess, type ScreenBackend } from '../backend.js';
import { describeDesktop, type WaitLimit } from '../screen.js';
import { connectToCompositor, type CompositorClient } from './client.js';
import { seatWithPointer } from './cursor-watch.js';
import { desktopOfOutputs, placeOutputs, type PlacedOutput } from './layout.js';
import { WlrootsScreen } from './screen-source.js';
import { pickWithSlurp, slurpFault } from './slurp.js';
import { findToplevel, listToplevels, windowClient, windowFault } from './toplevels.js';

const isUnanswered: WaitLimit = (waitedMs) => waitedMs > 10_000;

function withCompositor<T>(work: (client: CompositorClient) => T): T {
  const client = connectToCompositor(isUnanswered);
  try {
    return work(client);
  } finally {
    client.wayland.socket.close();
  }
}

function isOffered(): boolean {
  try {
    return withCompositor(() => true);
  } catch {
    return false;
  }
}

function readOutputs({ wayland, outputs }: CompositorClient): PlacedOutput[] {
  const placed = placeOutputs(outputs.read());
  wayland.throwIfLost();
  if (placed.length > 0) return placed;
  throw new KrutError('The compositor has no monitor. Connect or enable one.', 'no-display');
}

const hasPointer = ({ wayland }: CompositorClient): boolean => seatWithPointer(wayland) !== undefined;

function access(): Promise<ScreenAccess<PlacedOutput[]>> {
  let outputs: PlacedOutput[] = [];
  return Promise.resolve({
    hasPointer: withCompositor(hasPointer),
    desktop: () => desktopOfOutputs((outputs = withCompositor(readOutputs))),
    handle: () => outputs,
  });
}

const diagnose = async (): Promise<Diagnosis> => ({
  pickFault: await slurpFault(),
  ...withCompositor((client) => ({
    hasPointer: hasPointer(client),
    windowFault: windowFault(client.wayland),
    summary: `Wayland: ${client.protocol}, ${describeDesktop(desktopOfOutputs(readOutputs(client)))}`,
  })),
});

export const wlrootsBackend: ScreenBackend<PlacedOutput[]> = {
  // Only the portal has a dialog in which to choose what is shared.
  suits: ({ display, isWayland, wantsDialog }) =>
    isWayland && display !== 'x11' && !wantsDialog && isOffered(),
  access,
  diagnose,
  openScreen(request, isWaitOver) {
    const client = connectToCompositor(isWaitOver);
    return new WlrootsScreen(request.window ? windowClient(client, request.window) : client, request);
  },
  findWindow: (wanted) => withCompositor((client) => findToplevel(client, wanted)),
  listWindows: () =>
    withCompositor(({ wayland }) => listToplevels(wayland).map(({ identifier }) => identifier)),
  pick: pickWithSlurp,
  needsMouseDevice: true,
  hasFixedArea: true,
};
