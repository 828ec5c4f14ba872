import { turboJpeg } from '../../devices/turbojpeg.js';
import { rowsOf, type Picture } from '../../formats/codecs/picture.js';
import { slotOf, type BandStore } from './bands.js';

/** Bands to encode. Picture and store are shared memory, so a job is small to send. */
export interface EncodeJob {
  kind: 'turbojpeg' | 'sharp';
  picture: Picture;
  store: BandStore;
  bands: number[];
  quality: number;
}

/** Returns the milliseconds that it took. */
export async function runJob({ kind, picture, store, bands, quality }: EncodeJob): Promise<number> {
  const sharpJpeg =
    kind === 'sharp' ? (await import('../../formats/codecs/sharp-jpeg.js')).sharpJpeg : undefined;
  const started = performance.now();
  for (const band of bands) {
    const rows = rowsOf(picture, band * store.bandRows, store.bandRows);
    if (sharpJpeg) {
      const jpeg = await sharpJpeg(rows, quality);
      slotOf(store, band).set(jpeg);
      store.sizes[band] = jpeg.length;
    } else store.sizes[band] = turboJpeg(rows, quality, slotOf(store, band));
  }
  return performance.now() - started;
}
