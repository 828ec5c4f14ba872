/* The source itself on real sway, in this process, against grim. It runs each protocol that this sway offers. */
import { expect, test } from 'vitest';
import { placeMasks } from '../../src/devices/screen/logical-pixels.js';
import { connectToCompositor } from '../../src/devices/screen/wlroots/client.js';
import { desktopOfOutputs, placeOutputs } from '../../src/devices/screen/wlroots/layout.js';
import { WlrootsScreen } from '../../src/devices/screen/wlroots/screen-source.js';
import { screencopy } from '../../src/devices/screen/wlroots/screencopy.js';
import { clip, type Rect } from '../../src/screen-data/geometry.js';
import { Image } from '../support/media.js';
import { PATTERNS } from '../support/patterns.js';
import { later, passing, until } from '../support/processes.js';
import { SwayDesktop } from '../support/sway.js';

const TRANSFORMS = ['normal', '90', '180', '270', 'flipped', 'flipped-90', 'flipped-180', 'flipped-270'];
const BACKDROP = { x: 0, y: 0, width: 100, height: 90 };
const SPOT = { x: 21, y: 33, width: 30, height: 14 };
/** From sway 1.11 the two differ. */
const PROTOCOLS = [
  ['the preferred protocol', undefined],
  ['wlr-screencopy', [screencopy]],
] as const;

/** Keeps a picture of the area from the changes that the source reports, and from nothing else. */
function watch(desktop: SwayDesktop, protocols: (typeof PROTOCOLS)[number][1]) {
  const client = connectToCompositor((waitedMs) => waitedMs > 60_000, desktop.connect(), protocols);
  const handle = placeOutputs(client.outputs.read());
  const area = desktopOfOutputs(handle).bounds;
  const settings = { fps: 30, cursor: false };
  const screen = new WlrootsScreen(client, { area, handle, maxFps: 30, settings });
  later(() => screen.close());
  const picture = new Image(Buffer.alloc(area.width * area.height * 3), area.width, area.height);
  const reported: Rect[] = [];
  const update = (): Rect[] => {
    const changes = clip(screen.takeChanges(), [area]);
    for (const { x, y, width, height, bytes, stride } of screen.grab(changes)) {
      for (let i = 0; i < width * height; i++) {
        const [column, row] = [i % width, Math.floor(i / width)];
        const [from, to] = [
          row * stride + 4 * column,
          3 * ((y - area.y + row) * area.width + x - area.x + column),
        ];
        for (let channel = 0; channel < 3; channel++) picture.rgb[to + channel] = bytes[from + 2 - channel];
      }
    }
    reported.push(...changes);
    return changes;
  };
  const reaches = (what: string, truth: Image) =>
    until(what, () => (update(), picture.rgb.equals(truth.rgb)));
  return { screen, picture, reported, update, reaches };
}

test.each(PROTOCOLS)(
  '%s follows damage under every transform, at whole and fractional scales',
  async (_, protocols) => {
    const desktop = await SwayDesktop.open(['mode 300x240']);
    await desktop.show(PATTERNS.noise, BACKDROP);
    const paint = await desktop.show(PATTERNS.red, SPOT);
    for (const [i, transform] of TRANSFORMS.entries()) {
      desktop.setOutput(1, `transform ${transform} scale ${[1, 2, 1.5][i % 3]}`);
      paint(PATTERNS.red);
      const { reaches, reported, update } = watch(desktop, protocols);
      await reaches(`the first picture of ${transform}`, desktop.grim());
      // The first changes, and those that had to wait, may come as the whole output.
      let shade = 0;
      await until(`a change on ${transform} that comes as a small rectangle`, async () => {
        shade++;
        paint((x: number, y: number) => PATTERNS.noise(x + shade, y));
        reported.length = 0;
        await until('its damage', () => update().length > 0);
        await reaches(`a change on ${transform}`, desktop.grim());
        return reported.every(({ width, height }) => width * height < 10 * SPOT.width * SPOT.height);
      });
    }
  },
);

test.each(PROTOCOLS)(
  '%s gives a still screen at once, and no frame that waited through a pause',
  async (_, protocols) => {
    const desktop = await SwayDesktop.open(['mode 160x120']);
    const paint = await desktop.show(PATTERNS.red, SPOT);
    const { screen, picture, update } = watch(desktop, protocols);
    update();
    expect(picture.rgb.equals(desktop.grim().rgb)).toBe(true);

    paint(PATTERNS.noise);
    await until('a frame', () => screen.changeWatch.isPending());
    paint(PATTERNS.grey);
    await passing(150);
    update();
    expect(picture.at(SPOT.x, SPOT.y)).toEqual([128, 128, 128]);
  },
);

test.each(PROTOCOLS)(
  '%s goes on as monitors change, and tells when masks no longer fit',
  async (_, protocols) => {
    const desktop = await SwayDesktop.open(['mode 120x120 position -120 10', 'mode 120x120 position 0 10']);
    for (const number of [1, 2]) await desktop.show(PATTERNS.noise, BACKDROP, number);
    const plain = watch(desktop, protocols);
    await plain.reaches('both monitors', desktop.grim());

    for (const change of ['transform 180', 'scale 2']) {
      const masked = watch(desktop, protocols);
      await masked.reaches('the picture before', desktop.grim('-s', '1', '-g', '-120,10 240x120'));
      expect(masked.screen.doMasksFit()).toBe(true);
      desktop.setOutput(2, change);
      await until('the masks not to fit', () => (masked.update(), !masked.screen.doMasksFit()));
    }
    const scaled = desktop.grim('-o', 'HEADLESS-2');
    const isRowShown = (y: number): boolean =>
      scaled.rgb
        .subarray(360 * y, 360 * (y + 1))
        .equals(plain.picture.rgb.subarray(720 * y + 360, 720 * (y + 1)));
    await until('the scaled monitor', () => (plain.update(), [...Array(120).keys()].every(isRowShown)));

    desktop.setOutput(2, 'position 500 10');
    await until('black', () => (plain.update(), plain.picture.at(161, 21).join() === '0,0,0'));
    expect(plain.screen.desktop().monitors[1]!.x).toBeGreaterThanOrEqual(500);
    expect(plain.picture.at(20, 10)).toEqual(PATTERNS.noise(20, 10));
    expect(plain.screen.lost).toBeUndefined();

    await desktop.compositor.stop();
    await until('the source to end', () => plain.screen.changeWatch.isPending() && plain.screen.lost);
    expect(plain.screen.lost).toBe('The compositor closed the connection');
  },
);

test("a mask in slurp's form covers all of its window, at scales that do not divide the monitor", async () => {
  const desktop = await SwayDesktop.open(['mode 100x100 position 0 0', 'mode 403x301 position 100 7']);
  const secret = { x: 111, y: 93, width: 31, height: 17 };
  await desktop.show(PATTERNS.red, secret, 2);
  for (const settings of ['scale 1.3', 'scale 1.75 transform 90', 'scale 2 transform flipped', 'scale 0.8']) {
    desktop.setOutput(2, settings);
    const { screen, picture, update } = watch(desktop, undefined);
    const isRed = (i: number): boolean => picture.rgb[3 * i] > picture.rgb[3 * i + 1];
    const reds = () => [...Array(picture.width * picture.height).keys()].filter(isRed);
    await until('the window', () => (update(), reds().length > 0));
    const slurped = { ...secret, x: 100 + secret.x, y: 7 + secret.y, isLogical: true as const };
    const [mask] = placeMasks([slurped], screen.desktop())!;
    const pixels = reds().map((i) => ({
      x: i % picture.width,
      y: Math.floor(i / picture.width),
      width: 1,
      height: 1,
    }));
    expect(clip(pixels, [mask!]).length, settings).toBe(pixels.length);
    expect(mask!.width * mask!.height, settings).toBeLessThan(1.6 * pixels.length);
  }
});
