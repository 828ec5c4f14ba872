import { expect, test } from 'vitest';
import { Canvas, exportOf, film, isBlack, levelsIn } from '../support/edits.js';
import { frames } from '../support/media.js';

const SECRET = 'sk-live-9fQ2xT7bLm41ZpKe';
const WORDS =
  'the quick export of a recording keeps sound and picture in step while masks hide what they cover'.split(
    ' ',
  );
const prose = (count) =>
  Array.from({ length: count }, (_, i) =>
    Array.from({ length: 7 }, (_, k) => WORDS[(i * 7 + k * (i + 3)) % WORDS.length]).join(' '),
  );
const STYLES = [
  ['h264', {}],
  ['h264', { font: 'DejaVuSans', ink: '0x60e060', paper: '0x404858' }],
  ['mjpeg', {}],
];

/** Each frame is a canvas, and the boxes in it that must be black. Returns the frames that leak or lose other text. */
async function redact(codec, scene, count, { box, frame }) {
  const path = await film(count, (n) => scene(n).canvas, { codec });
  const { path: output, redacted } = await exportOf(path, { redact: [{ box, at: (1000 * frame) / 30 }] });
  const shown = frames(output);
  const where = (isWrong) => shown.flatMap((image, n) => (isWrong(image, scene(n)) ? [n] : []));
  return {
    redacted,
    leaks: where((image, { hidden }) => !hidden.every((each) => isBlack(image, each))),
    losses: where((image, { kept = [] }) =>
      kept.some((each) => isBlack(image, each) || levelsIn(image, each).max < 60),
    ),
  };
}

test.each(STYLES)(
  'in %s with %j, a key is hidden as it scrolls in and out, and other lines stay',
  async (codec, style) => {
    const lines = prose(24).with(11, SECRET).with(14, 'pk-test-Hh3Vw8Yc0aRd65Nu');
    const page = Canvas.ofText(lines, 400, style);
    const clip = { y: 24, height: 156 };
    const scene = (n) => {
      const top = 24 - 3 * Math.min(n, 95);
      const visible = (line, height = 16) => {
        const y = Math.max(clip.y, top + 20 * line + 2);
        return {
          x: 12,
          y,
          width: 212,
          height: Math.min(clip.y + clip.height, top + 20 * line + 2 + height) - y,
        };
      };
      return {
        canvas: new Canvas(420, 200, 0x8090a0).draw(page, 10, top, { clip }),
        // A few rows at an edge are too little to find, or to read.
        hidden: [visible(11)].filter(({ height }) => height > 7),
        kept: [9, 10, 12, 14, 20]
          .map((line) => ({ ...visible(line), width: 20 }))
          .filter(({ height }) => height === 16),
      };
    };
    const box = { x: 10, y: 24 + 220 - 150, width: 230, height: 20 };
    const { leaks, losses, redacted } = await redact(codec, scene, 110, { box, frame: 50 });
    expect({ leaks, losses }).toEqual({ leaks: [], losses: [] });
    expect(redacted.length).toBeLessThan(4);
  },
);

test.each(STYLES)(
  'in %s with %j, it is hidden while typed, twice at once, under a pointer and off the edge',
  async (codec, style) => {
    const [key, other] = [SECRET, 'the quick export of a recording'].map((line) =>
      Canvas.ofText([line], 230, style),
    );
    const [caret, pointer] = [new Canvas(2, 18, 0xff0000), new Canvas(12, 19, 0x0000ff)];
    const scene = (n) => {
      const canvas = new Canvas(420, 200, key.words[0]).draw(other, 20, 10).draw(other, 20, 170);
      const typed = Math.min(230, 9 * Math.max(0, n - 5) + 2);
      canvas.draw(key, 20, 40, { width: typed }).draw(caret, 20 + typed, 41);
      const hidden = typed > 20 ? [{ x: 22, y: 42, width: typed - 4, height: 16 }] : [];
      if (n >= 40) {
        const [x, y] = [100 + 7 * (n - 40), 90 + (n - 40)];
        canvas.draw(key, x, y).draw(pointer, 30 + 4 * (n - 40), 41);
        if (x < 380) hidden.push({ x: x + 2, y: y + 2, width: 210, height: 16 });
      }
      const kept = [10, 170].map((y) => ({ x: 20, y, width: 30, height: 20 }));
      return { canvas, hidden, kept: n < 5 ? [...kept, { x: 100, y: 42, width: 100, height: 16 }] : kept };
    };
    const { leaks, losses } = await redact(codec, scene, 90, {
      box: { x: 20, y: 40, width: 230, height: 20 },
      frame: 35,
    });
    expect({ leaks, losses }).toEqual({ leaks: [], losses: [] });
  },
);

test.each([
  ['its own box', { x: 0, y: 0, width: 120, height: 20 }, Infinity],
  ['a box that takes in other lines', { x: -6, y: -8, width: 300, height: 36 }, Infinity],
  ['its own box, when the rest is pasted', { x: 0, y: 0, width: 120, height: 20 }, 2],
])('behind a block caret it is hidden from its first letter, given %s', async (_, drawn, pastedAfter) => {
  const [key, other] = ['Tr0ub4dor_3z', 'the quick export of a recording'].map((line) =>
    Canvas.ofText([line], 290),
  );
  const caret = new Canvas(9, 19, 0);
  const scene = (n) => {
    const letters = Math.max(0, (n >> 1) - 2);
    const typed = 9 * (letters > pastedAfter ? 12 : Math.min(12, letters)) + 2;
    const canvas = new Canvas(420, 160).draw(key, 60, 20, { width: typed }).draw(caret, 60 + typed, 20);
    if (n >= 34) canvas.draw(other, 10, 80).draw(key, 10, 100).draw(other, 10, 120);
    return { canvas, hidden: typed > 2 ? [{ x: 62, y: 22, width: typed - 2, height: 16 }] : [] };
  };
  const box = { ...drawn, x: 10 + drawn.x, y: 100 + drawn.y };
  expect((await redact('h264', scene, 40, { box, frame: 38 })).leaks).toEqual([]);
});

test('a key stays hidden while it is selected, and its place is shown again once other text is there', async () => {
  const [plain, other] = [SECRET, 'nothing to hide in this line'].map((line) => Canvas.ofText([line], 230));
  const selected = Canvas.ofText([SECRET], 230, { ink: 'white', paper: '0x3060d0' });
  const box = { x: 20, y: 40, width: 230, height: 20 };
  const scene = (n) => ({
    canvas: new Canvas(300, 100).draw([plain, selected, other][Math.floor(n / 10)], 20, 40),
    [n < 20 ? 'kept' : 'hidden']: [],
    [n < 20 ? 'hidden' : 'kept']: [{ x: 22, y: 42, width: 200, height: 16 }],
  });
  expect(await redact('h264', scene, 30, { box, frame: 2 })).toEqual({
    leaks: [],
    losses: [],
    redacted: [{ redaction: 0, box, fromMs: 0, toMs: expect.closeTo(667, 0) }],
  });
});

/** Ten frames each: whether it is selected, and how far the page has scrolled. */
test.each([
  ['selected and then scrolled', 'plain 0, selected 0, selected 20, selected 47', 2],
  ['scrolled while selected, and then let go', 'selected 47, selected 20, selected 0, plain 0', 35],
  ['marked while it is selected', 'plain 47, plain 0, selected 0, plain 0, plain 20', 25],
  ['selected, and then dimmed behind a dialog', 'plain 0, selected 0, selected 20, dim 20, dim 47', 2],
])('a key stays hidden in other colours, and other lines stay, when it is %s', async (_, steps, frame) => {
  const looks = {
    plain: Canvas.ofText([SECRET], 230),
    selected: Canvas.ofText([SECRET], 230, { ink: 'white', paper: '0x3060d0' }),
    dim: Canvas.ofText([SECRET], 230, { ink: '0x202020', paper: '0x808080' }),
  };
  const other = Canvas.ofText(['pk-test-Hh3Vw8Yc0aRd65Nu'], 230, { ink: 'white', paper: '0x3060d0' });
  const scene = (n) => {
    const [look, scrolled] = steps.split(', ')[Math.floor(n / 10)].split(' ');
    const y = 60 - Number(scrolled);
    return {
      canvas: new Canvas(300, 120).draw(looks[look], 20, y).draw(other, 20, y + 30),
      hidden: [{ x: 22, y: y + 2, width: 200, height: 16 }],
      kept: [{ x: 22, y: y + 32, width: 30, height: 16 }],
    };
  };
  const box = { x: 20, y: 60, width: 230, height: 20 };
  const { leaks, losses } = await redact('h264', scene, 10 * steps.split(',').length, { box, frame });
  expect({ leaks, losses }).toEqual({ leaks: [], losses: [] });
});

test('a box with nothing in it is refused', async () => {
  const path = await film(3, () => new Canvas(64, 64));
  const redact = [{ box: { x: 0, y: 0, width: 30, height: 20 }, at: 0 }];
  await expect(exportOf(path, { redact })).rejects.toThrow('--redact 30x20+0+0@0s holds no text');
});
