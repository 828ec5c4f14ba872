/* Decodes and plays one recording at a time for the interface. */
import { parentPort } from 'node:worker_threads';
import { lowerThreadPriority } from '../../devices/system/native/thread-priority.js';
import type { PlayerCommand, PlayerReport } from '../../pipeline/edit/player-messages.js';
import type { Size } from '../../screen-data/geometry.js';
import { Playback } from './playback.js';

const port = parentPort!;
let playback: Playback | undefined;
let box: Size | undefined;

port.on('message', (command: PlayerCommand) => {
  switch (command.type) {
    case 'open':
      playback?.close();
      playback = new Playback(command.paths, box, (report) =>
        port.postMessage({ ...report, id: command.id } satisfies PlayerReport),
      );
      return;
    case 'cue':
      return playback?.cue(command.cue);
    case 'edit':
      return playback?.edit(command);
    case 'detail':
      return playback?.timeline?.detail(command.frames);
    case 'thumbnails':
      return playback?.timeline?.thumbnails(command.frames, command.size);
    case 'resize':
      box = command.box;
      return playback?.resize(box);
    case 'drawn':
      return playback?.drawn();
    case 'lowerPriority':
      return lowerThreadPriority();
    case 'close':
      playback?.close();
      return port.close();
  }
});
