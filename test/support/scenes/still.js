// Usage: still PATTERN [WxH+X+Y] [TITLE]. Shows a pattern, over the whole screen by default.
import { rectangle } from '../../../dist/config/values.js';
import { bgrxOf, PATTERNS } from '../patterns.js';
import { Canvas } from './canvas.js';

const [name, area, title] = process.argv.slice(2);
const canvas = new Canvas(area && rectangle.parse(area), title);
const { width, height } = canvas.rect;
const pixmap = canvas.pixmap(width, height);
canvas.put(bgrxOf(PATTERNS[name], width, height), width, height, pixmap);
canvas.keep(pixmap);
canvas.ready();
