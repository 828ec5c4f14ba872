/* A picture in the four greys of a terminal with 16 colours. Its other colours are too few and too loud for one. */

/** Black, bright black, white and bright white, as foregrounds. A background is 10 more. */
const CODES = [30, 90, 37, 97];
/** About how light they are in the usual themes. */
const LEVELS = [0, 110, 210, 255];
/** Below 1 this lifts dark tones, which would otherwise all be black. */
const GAMMA = 0.8;
/** Two pixels that differ by more are an edge, which is worth more than an exact tone. */
const EDGE = 48;

interface Tone {
  level: number;
  text: string;
  foreground?: number;
  background: number;
}

const PURE: Tone[] = LEVELS.map((level, i) => ({ level, text: ' ', background: CODES[i]! }));
/** Shade characters give three more tones between each grey and the next. */
const MIXED: Tone[] = PURE.slice(1).flatMap((light, i) => {
  const dark = PURE[i]!;
  return [...'░▒▓'].map((text, step) => ({
    level: dark.level + ((light.level - dark.level) * (step + 1)) / 4,
    text,
    foreground: light.background,
    background: dark.background,
  }));
});

const nearestByLevel = (tones: Tone[]): Tone[] =>
  Array.from({ length: 256 }, (_, level) =>
    tones.reduce((best, tone) => (Math.abs(tone.level - level) < Math.abs(best.level - level) ? tone : best)),
  );
const NEAREST_PURE = nearestByLevel(PURE);
const NEAREST = nearestByLevel([...PURE, ...MIXED]);

/** From 0 to 255. */
export const lumaOf = (rgb: number): number =>
  0.3 * (rgb >> 16) + 0.59 * ((rgb >> 8) & 0xff) + 0.11 * (rgb & 0xff);

const levelOf = (rgb: number): number => Math.round(255 * (lumaOf(rgb) / 255) ** GAMMA);

function toneOf(upper: number, lower: number, unicode: boolean): Omit<Tone, 'level'> {
  const mean = (upper + lower) >> 1;
  if (!unicode) return NEAREST_PURE[mean]!;
  const [foreground, background] = [NEAREST_PURE[upper]!.background, NEAREST_PURE[lower]!.background];
  const isEdge = Math.abs(upper - lower) > EDGE && foreground !== background;
  return isEdge ? { text: '▀', foreground, background } : NEAREST[mean]!;
}

/** One row of cells: `upper` over `lower`, which are equally long. */
export function drawGreyRow(upper: Int32Array, lower: Int32Array, unicode: boolean): string {
  let [line, foreground, background] = ['', -1, -1];
  for (let x = 0; x < upper.length; x++) {
    const tone = toneOf(levelOf(upper[x]!), levelOf(lower[x]!), unicode);
    if (tone.background !== background) line += `\x1b[${(background = tone.background) + 10}m`;
    if (tone.foreground && tone.foreground !== foreground) line += `\x1b[${(foreground = tone.foreground)}m`;
    line += tone.text;
  }
  return line;
}
