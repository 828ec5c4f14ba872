// Fills the screen with noise that moves all the time: the hardest thing to encode.
import { bgrxOf, PATTERNS } from '../patterns.js';
import { Canvas } from './canvas.js';

const canvas = new Canvas();
const { width, height } = canvas.rect;
const pixmap = canvas.pixmap(width + 64, height);
canvas.put(bgrxOf(PATTERNS.noise, width + 64, height), width + 64, height, pixmap);
let step = 0;
function draw() {
  canvas.copy(pixmap, { x: step++ % 64, y: 0, width, height });
  canvas.x.sync();
}
draw();
canvas.ready();
setInterval(draw, 8);
