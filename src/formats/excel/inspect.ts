// Finds the columns of a sheet. Every cell is looked at, so that no later one can contradict a column's type.
import { QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { type Field, field } from "../../types/data_type.ts";
import { distinctNames } from "../column_names.ts";
import type { FileSummary } from "../format.ts";
import { type Area, WHOLE_SHEET } from "./area.ts";
import { COLUMN_TYPES, type ColumnKind, KindFinder, textOfCell } from "./cells.ts";
import { countTitles, hasHeader, SAMPLE_ROWS } from "./find_table.ts";
import { readRows, type Row } from "./rows.ts";
import { openSheet, type Sheet } from "./workbook.ts";

export interface SheetOptions {
  readonly sheet?: string | number;
  readonly range?: Area;
  readonly header?: boolean;
}

/** Where a table's rows are, and what its columns hold. Plain data. */
export interface SheetTable {
  readonly sheet: Sheet;
  readonly area: Area;
  readonly columns: readonly { readonly position: number; readonly kind: ColumnKind }[];
}

export async function inspectSheet(
  file: ReadableFile,
  options: SheetOptions,
  declared?: readonly Field[],
): Promise<FileSummary<SheetTable>> {
  const sheet = await openSheet(file, options.sheet);
  const area = options.range ?? WHOLE_SHEET;
  const survey = new Survey(options);
  for await (const rows of readRows(file, sheet, area)) for (const row of rows) survey.add(row);
  const { header, firstRow } = survey.start();
  const positions = [...new Set([...header?.cells.keys() ?? [], ...survey.kinds.keys()])].sort((a, b) => a - b);
  if (positions.length === 0 && declared === undefined) {
    const place = options.range ? "The range is empty in the sheet" : "There is nothing in the sheet";
    throw new QuernError("data", `${place} "${sheet.name}"`, { option: options.range ? "range" : "sheet" });
  }
  const headings = positions.map((position, i) =>
    header ? textOfCell(header.cells.get(position) ?? "").trim() : declared?.[i]?.name ?? ""
  );
  const names = distinctNames(headings, positions.length);
  const columns = positions.map((position, i) => {
    const isText = declared?.find(({ name }) => name === names[i])?.type.kind === "string";
    return { position, kind: isText ? "text" : survey.kinds.get(position)?.kind ?? "text" };
  });
  return {
    fields: columns.map(({ kind }, i) => field(names[i], COLUMN_TYPES[kind])),
    statistics: { rowCount: survey.rowCount },
    layout: { sheet, area: { ...area, firstRow }, columns },
  };
}

interface TableStart {
  readonly header: Row | undefined;
  /** The number of the first row that may hold values. */
  readonly firstRow: number;
}

/** Holds the first rows back until it is clear where the table starts, and then notes what each column holds. */
class Survey {
  readonly kinds: Map<number, KindFinder> = new Map();
  rowCount: number = 0;
  readonly #options: SheetOptions;
  readonly #sample: Row[] = [];
  #start: TableStart | undefined;

  constructor(options: SheetOptions) {
    this.#options = options;
  }

  add(row: Row): void {
    if (this.#start) return this.#note(row);
    if (this.#sample.push(row) === SAMPLE_ROWS) this.start();
  }

  start(): TableStart {
    if (this.#start) return this.#start;
    const { range, header: isHeaded } = this.#options;
    // Without a header, a sparse first row could not be told from a title.
    const rows = this.#sample.slice(range || isHeaded === false ? 0 : countTitles(this.#sample));
    const header = (isHeaded ?? hasHeader(rows)) ? rows.shift() : undefined;
    for (const row of rows) this.#note(row);
    return this.#start = { header, firstRow: header ? header.number + 1 : rows[0]?.number ?? Infinity };
  }

  #note({ cells }: Row): void {
    this.rowCount++;
    for (const [position, cell] of cells) {
      if (!this.kinds.has(position)) this.kinds.set(position, new KindFinder());
      this.kinds.get(position)!.add(cell);
    }
  }
}
