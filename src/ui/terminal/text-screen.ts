import type { Rect, Size } from '../../screen-data/geometry.js';
import type { Capabilities } from './capabilities.js';
import { BLANK, cellsOf, changeRow, type ScreenCell } from './cells.js';
import { degrade } from './degrade.js';
import { recolour, type Background } from './theme.js';

/** Lines that are laid over the frame. */
interface Overlay {
  rect: Rect | undefined;
  lines: readonly string[];
}

/** One source's share of a row. */
interface Piece {
  x: number;
  width: number;
  line: string;
  /** `line`, once it has been parsed. */
  cells?: ScreenCell[];
}

const isSamePiece = (a: Piece, b: Piece | undefined): boolean =>
  a.line === b?.line && a.x === b.x && a.width === b.width;

/** The text that the terminal shows. A row is parsed and compared only if one of its lines has changed. */
export class TextScreen {
  /** After a change, call `forget`. */
  background: Background = 'dark';
  #rows: { pieces: Piece[]; cells: ScreenCell[] }[] = [];

  constructor(private readonly capabilities: Capabilities) {}

  /** Makes the next `update` write every cell. */
  forget(): void {
    this.#rows = [];
  }

  /** Returns the output that makes the terminal show `frame` with the overlays on it. */
  update({ width, height }: Size, frame: readonly string[], overlays: readonly Overlay[]): string {
    let output = '';
    for (let y = 0; y < height; y++) {
      const pieces: Piece[] = [{ x: 0, width, line: frame[y] ?? '' }];
      for (const { rect, lines } of overlays) {
        const line = rect && y >= rect.y && y < rect.y + rect.height ? lines[y - rect.y] : undefined;
        if (rect && line) pieces.push({ x: rect.x, width: rect.width, line });
      }
      const shown = this.#rows[y];
      if (
        pieces.length === shown?.pieces.length &&
        pieces.every((each, i) => isSamePiece(each, shown.pieces[i]))
      )
        continue;
      const cells = this.#compose(width, pieces, shown?.pieces ?? []);
      output += changeRow(y, shown?.cells ?? [], cells);
      this.#rows[y] = { pieces, cells };
    }
    return output;
  }

  #parse(line: string): ScreenCell[] {
    return recolour(cellsOf(degrade(line, this.capabilities)), this.background, this.capabilities);
  }

  #compose(width: number, pieces: Piece[], before: Piece[]): ScreenCell[] {
    const row = new Array<ScreenCell>(width).fill(BLANK);
    for (const piece of pieces) {
      const known = before.find(({ line }) => line === piece.line)?.cells;
      const cells = (piece.cells = known ?? this.#parse(piece.line));
      let count = Math.min(cells.length, piece.width, width - piece.x);
      // A wide character that does not fit whole is left out.
      if (cells[count]?.text === '') count--;
      for (let i = 0; i < count; i++) row[piece.x + i] = cells[i]!;
    }
    return row;
  }
}
