/* Outlines of text in any script: Pango finds the system's fonts, shapes the text and orders it by its direction. */
import koffi from 'koffi';
import type { Point } from '../../../screen-data/geometry.js';
import type { TextOutline } from '../../../screen-data/key-press.js';
import { copyOf } from './libc.js';
import { lazy, loadLibrary, type Pointer } from './library.js';

/** Large, so that hinting and the flattening of curves cost no precision. */
const EM_PIXELS = 128;
const PANGO_SCALE = 1024;
const FORMAT_A8 = 2;
/** Of cairo_path_data_t. */
const PATH = { itemBytes: 16, moveTo: 0, lineTo: 1 };

const pango = lazy(() => {
  // Its dependencies, Pango and cairo, are searched for a function too.
  const bind = loadLibrary('libpangocairo-1.0.so.0', 'libpangocairo-1.0-0');
  const make = (name: string) => bind<(from: bigint) => bigint>(`void *${name}(void *)`);
  const pair = (name: string) => bind<(a: bigint, b: bigint) => void>(`void ${name}(void *, void *)`);
  const surface = bind<(format: number, width: number, height: number) => bigint>(
    'void *cairo_image_surface_create(int, int, int)',
  );
  const describe = bind<(text: string) => bigint>('void *pango_font_description_from_string(const char *)');
  const context = make('cairo_create')(surface(FORMAT_A8, 1, 1));
  const layout = make('pango_cairo_create_layout')(context);
  pair('pango_layout_set_font_description')(layout, describe(`Sans Semi-Bold ${EM_PIXELS}px`));
  return {
    context,
    layout,
    setText: bind<(layout: bigint, text: string, length: number) => void>(
      'void pango_layout_set_text(void *, const char *, int)',
    ),
    size: bind<(layout: bigint, width: Pointer, height: null) => void>(
      'void pango_layout_get_size(void *, void *, void *)',
    ),
    baseline: bind<(layout: bigint) => number>('int pango_layout_get_baseline(void *)'),
    newPath: make('cairo_new_path'),
    addLayout: pair('pango_cairo_layout_path'),
    copyPath: make('cairo_copy_path_flat'),
    freePath: make('cairo_path_destroy'),
  };
});

/** Throws if the system has no Pango. */
export function shapeText(text: string): TextOutline {
  const { context, layout, setText, size, baseline, newPath, addLayout, copyPath, freePath } = pango();
  setText(layout, text, -1);
  const width = new Int32Array(1);
  size(layout, width, null);
  newPath(context);
  addLayout(context, layout);
  const path = copyPath(context);
  // A cairo_path_t: its status, its items and their count.
  const count = koffi.decode.int32(path + 16n);
  const items =
    count > 0 ? copyOf(copyOf(path + 8n, 8).readBigUInt64LE(), count * PATH.itemBytes) : Buffer.alloc(0);
  freePath(path);
  const baselineY = baseline(layout) / PANGO_SCALE;
  const outline: Point[][] = [];
  for (let at = 0; at < items.length; at += PATH.itemBytes * items.readInt32LE(at + 4)) {
    const type = items.readInt32LE(at);
    if (type === PATH.moveTo) outline.push([]);
    if (type !== PATH.moveTo && type !== PATH.lineTo) continue;
    const [x, y] = [items.readDoubleLE(at + PATH.itemBytes), items.readDoubleLE(at + PATH.itemBytes + 8)];
    outline.at(-1)!.push({ x: x / EM_PIXELS, y: (y - baselineY) / EM_PIXELS });
  }
  return { advance: width[0]! / PANGO_SCALE / EM_PIXELS, outline };
}
