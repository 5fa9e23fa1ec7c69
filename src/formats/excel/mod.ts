// Excel workbooks (.xlsx), one sheet of which is a table. They are only read.
import { QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { vectorOf } from "../../vector/values.ts";
import type { LazyBatch } from "../../vector/vector.ts";
import type { FileFormat, ReadRequest } from "../format.ts";
import { booleanOption, type Option, parseOptions, withAliases } from "../options.ts";
import { areaOption } from "./area.ts";
import { COLUMN_TYPES, valueOfCell } from "./cells.ts";
import { inspectSheet, type SheetOptions, type SheetTable } from "./inspect.ts";
import { readRows, type Row } from "./rows.ts";

const sheetOption: Option<string | number> = {
  expected: "the name or the number of a sheet",
  parse: (value) => typeof value === "string" || Number.isInteger(value) ? value as string | number : undefined,
};

const OPTIONS = { sheet: sheetOption, range: areaOption, header: withAliases(booleanOption, "hasHeader") };

function batchOf(rows: readonly Row[], table: SheetTable, request: ReadRequest): LazyBatch {
  return {
    length: rows.length,
    column(index, chosen) {
      const { position, kind } = table.columns[request.columns[index]];
      const wanted = chosen === null ? rows : Array.from(chosen, (row) => rows[row]);
      return vectorOf(COLUMN_TYPES[kind], wanted.map(({ cells }) => valueOfCell(cells.get(position), kind)));
    },
  };
}

async function* readTable(file: ReadableFile, table: SheetTable, request: ReadRequest): AsyncGenerator<LazyBatch> {
  for await (const rows of readRows(file, table.sheet, table.area)) {
    for (let start = 0; start < rows.length; start += request.batchSize) {
      yield batchOf(rows.slice(start, start + request.batchSize), table, request);
    }
  }
}

export const format: FileFormat<SheetOptions, SheetTable, SheetTable> = {
  options: (raw) => parseOptions("Excel", OPTIONS, raw),
  extension: () => ".xlsx",
  inspect: inspectSheet,
  split: ({ layout, statistics: { rowCount = 0 } }) =>
    Promise.resolve([{ rowCount, byteCount: layout.sheet.part.storedSize, detail: layout }]),
  byteRanges: () => [],
  async *read(file, { byteCount, detail }, request, counters) {
    counters.bytesRead += byteCount;
    yield* readTable(file, detail, request);
  },
  writer() {
    const hint = "Write CSV, which Excel opens, with the option bom for text beyond ASCII.";
    return Promise.reject(new QuernError("not_implemented", "Excel workbooks can be read, but not written", { hint }));
  },
};
