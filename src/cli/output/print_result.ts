// Writes a result as its batches come, holding no more than a block of rows.
import { loadingAsNeeded } from "../../common/deferred.ts";
import type { Settings } from "../../common/settings.ts";
import { inertText } from "../../common/terminal_text.ts";
import type { ByteSink, FormatName, RawOptions } from "../../formats/format.ts";
import { loadFormat } from "../../formats/registry.ts";
import type { Output } from "../../runtime/terminal.ts";
import type { Field } from "../../types/data_type.ts";
import { displayStyleOf } from "../../values/display_style.ts";
import { appendTextRows, type TextRow } from "../../values/text_table.ts";
import { sliceBatch, splitBatch } from "../../vector/take.ts";
import type { Batch } from "../../vector/vector.ts";
import { MarkdownDrawing } from "./markdown.ts";
import { MIN_WIDTH, type PrintOptions } from "./print_options.ts";
import type { Paint } from "./style.ts";
import { type Drawing, type Look, type Omissions, RecordDrawing, TableDrawing } from "./table.ts";

/** Where a result goes, and how it is to look. */
export interface Destination {
  readonly output: Output;
  readonly options: Readonly<PrintOptions>;
  readonly paint: Paint;
  readonly settings: Settings;
  /** A listing is the shell's own, and its types are of no interest. */
  readonly role: "statement" | "listing";
}

/** What was printed. */
export interface Printed extends Omissions {
  readonly rows: number;
  readonly shownRows: number;
  readonly columns: number;
}

interface Printer {
  write(batch: Batch): Promise<void>;
  finish(hasMoreRows: boolean): Promise<Omissions>;
}

/** How many rows a terminal is shown, unless it asks for more. */
const TERMINAL_ROWS = 40;

/** How many lines of one cell a terminal is shown, unless it asks for more. */
const TERMINAL_LINES = 20;

/** Where width is limited, so is the text of one cell, unless `maxlines` is set. */
const MAX_CELL_LENGTH = 50_000;

/** A table's columns are sized for this many rows at a time, or as many as hold this much text. */
const BLOCK_ROWS = 10_000;
const BLOCK_CHARACTERS = 2 ** 20;

/** How many rows are made text between checks of those limits. */
const STEP_ROWS = 100;

/** Drawn text is written once there is this much of it. */
const PIECE_LENGTH = 2 ** 15;

const WRITERS: ReadonlyMap<string, readonly [FormatName, RawOptions]> = new Map([
  ["csv", ["csv", {}]],
  ["tsv", ["csv", { delimiter: "\t" }]],
  ["json", ["json", { newlineDelimited: false }]],
  ["nd-json", ["json", {}]],
]);

/** Rows past `maxrows` are only counted, and those before are printed without waiting for the count. */
export async function printResult(
  fields: readonly Field[],
  batches: AsyncIterable<Batch>,
  destination: Destination,
): Promise<Printed> {
  const { output, options: { format, maxrows } } = destination;
  const isFitted = format === "table" || format === "record";
  const usualLimit = output.kind === "terminal" && isFitted ? TERMINAL_ROWS : Infinity;
  const limit = maxrows === "auto" ? usualLimit : maxrows;
  const printer = WRITERS.has(format) ? await filePrinter(fields, destination) : drawingPrinter(fields, destination);
  let rows = 0;
  let omissions: Omissions | undefined;
  for await (const batch of batches) {
    if (rows < limit) await printer.write(rows + batch.length > limit ? sliceBatch(batch, 0, limit - rows) : batch);
    rows += batch.length;
    if (rows > limit) omissions ??= await printer.finish(true);
  }
  omissions ??= await printer.finish(false);
  const { hiddenColumns, cappedCells } = omissions;
  return { rows, shownRows: Math.min(rows, limit), columns: fields.length, hiddenColumns, cappedCells };
}

function drawingPrinter(fields: readonly Field[], destination: Destination): Printer {
  const drawing = drawingFor(fields, destination);
  const style = displayStyleOf(destination.settings);
  let block: TextRow[] = [];
  let characters = 0;
  async function flush(): Promise<void> {
    if (block.length > 0) await writeInPieces(destination.output, drawing.rows(block));
    block = [];
    characters = 0;
  }
  return {
    async write(batch: Batch): Promise<void> {
      for (const piece of splitBatch(batch, STEP_ROWS)) {
        appendTextRows(block, piece, fields, style);
        for (const cell of block.slice(-piece.length).flat()) characters += cell?.length ?? 0;
        if (block.length >= BLOCK_ROWS || characters >= BLOCK_CHARACTERS) await flush();
      }
    },
    async finish(hasMoreRows: boolean): Promise<Omissions> {
      await flush();
      await destination.output.write(drawing.end(hasMoreRows));
      return drawing;
    },
  };
}

async function writeInPieces(output: Output, texts: Iterable<string>): Promise<void> {
  let piece = "";
  for (const text of texts) {
    piece += text;
    if (piece.length < PIECE_LENGTH) continue;
    await output.write(piece);
    piece = "";
  }
  if (piece !== "") await output.write(piece);
}

/** The width that tables are fitted to. */
export function lineWidth(output: Output, { width }: Readonly<PrintOptions>): number {
  if (width !== "auto") return width;
  return output.kind === "terminal" ? Math.max(MIN_WIDTH, output.size().columns) : Infinity;
}

function drawingFor(fields: readonly Field[], { output, options, paint, settings, role }: Destination): Drawing {
  const nullText = settings["format.null"];
  if (options.format === "markdown") return new MarkdownDrawing(fields, nullText);
  const isTerminal = output.kind === "terminal";
  const width = lineWidth(output, options);
  const isPlan = fields[0]?.name === "plan_type";
  const usualLines = isTerminal && width !== Infinity && !isPlan ? TERMINAL_LINES : Infinity;
  const look: Look = {
    width,
    maxLines: options.maxlines === "auto" ? usualLines : options.maxlines,
    maxLength: options.maxlines === "auto" ? MAX_CELL_LENGTH : Infinity,
    nullText,
    alignsNumbers: isTerminal,
    showsTypes: isTerminal && role === "statement" && !isPlan,
    paint,
  };
  return options.format === "record" ? new RecordDrawing(fields, look) : new TableDrawing(fields, look);
}

async function filePrinter(fields: readonly Field[], { output, options, settings }: Destination): Promise<Printer> {
  const [name, raw] = WRITERS.get(options.format)!;
  const format = await loadFormat(name);
  const sink: ByteSink = output.kind === "terminal" ? inertSink(output) : (bytes) => output.write(bytes);
  const writer = await format.writer(sink, fields, await loadingAsNeeded(() => format.options(raw, settings)));
  return {
    // The next rows of a stream may be long in coming.
    write: (batch) => writer.write(batch).then(() => writer.flush?.()),
    finish: () => writer.finish().then(() => ({ hiddenColumns: 0, cappedCells: 0 })),
  };
}

/** A file gets its bytes exactly, but a terminal would obey some. */
function inertSink(output: Output): ByteSink {
  const decoder = new TextDecoder();
  return (bytes) => output.write(decoder.decode(bytes, { stream: true }).replace(/[^\t\n]+/g, inertText));
}
