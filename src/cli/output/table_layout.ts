// Shares a terminal's width among a table's columns.

/** What a column asks for. */
export interface ColumnNeed {
  /** The width that shows all of it. */
  readonly natural: number;
  /** The width below which it is better left out. */
  readonly least: number;
}

/** A column as it is drawn. Without a `position` in the result, it stands for those that are left out. */
export interface Slot {
  readonly position?: number;
  readonly width: number;
}

/** Each column has a bar before it and a space on each side. One more bar ends the line. */
const COLUMN_FRAME = 3;

const GAP: Slot = { width: 1 };

/** The widest columns are narrowed first. If that is not enough, those in the middle are left out. */
export function layOut(needs: readonly ColumnNeed[], lineWidth: number): Slot[] {
  const all = needs.map((_, position) => position);
  const fitsWhole = needs.reduce((sum, { least }) => sum + least + COLUMN_FRAME, 1) <= lineWidth || needs.length === 1;
  const room = lineWidth - 1 - (fitsWhole ? 0 : GAP.width + COLUMN_FRAME);
  const shown = fitsWhole ? all : outermost(needs, room);
  const widths = share(shown.map((position) => needs[position]), room - shown.length * COLUMN_FRAME);
  const slots: Slot[] = shown.map((position, i) => ({ position, width: widths[i] }));
  return fitsWhole ? slots : slots.toSpliced(Math.ceil(slots.length / 2), 0, GAP);
}

/** The positions that fit, taken from each end in turn. The first always does. */
function outermost(needs: readonly ColumnNeed[], room: number): number[] {
  const positions = [0];
  let used = needs[0].least + COLUMN_FRAME;
  for (let turn = 1; turn < needs.length; turn++) {
    const position = turn % 2 === 0 ? turn / 2 : needs.length - (turn + 1) / 2;
    used += needs[position].least + COLUMN_FRAME;
    if (used > room) break;
    positions.push(position);
  }
  return positions.sort((a, b) => a - b);
}

function share(needs: readonly ColumnNeed[], room: number): number[] {
  if (needs.reduce((sum, { natural }) => sum + natural, 0) <= room) return needs.map(({ natural }) => natural);
  const widths = needs.map(({ least }) => Math.min(least, room));
  for (let spare = room - widths.reduce((sum, width) => sum + width, 0); spare > 0; spare--) {
    const wanting = widths.map((width, i) => width < needs[i].natural ? width : Infinity);
    widths[wanting.indexOf(wanting.reduce((a, b) => Math.min(a, b)))]++;
  }
  return widths;
}
