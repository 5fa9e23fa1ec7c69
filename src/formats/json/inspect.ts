// Finds whether a JSON file is lines or an array, and its fields, from its beginning.
import { located, QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { displayLocation } from "../../fs/location.ts";
import { type Field, Utf8 } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import type { ColumnNote } from "../column_note.ts";
import type { FileSummary } from "../format.ts";
import { endingOf } from "../registry.ts";
import { estimateRows } from "../text/byte_splits.ts";
import { detectStorage, MAX_RECORD_BYTES, SAMPLE_BYTES, type Storage, withHeadKept } from "../text/storage.ts";
import { TextWindow } from "../text/text_window.ts";
import type { Strictness } from "./columns.ts";
import { Evidence, type Stray } from "./infer_types.ts";
import type { JsonConfig } from "./options.ts";
import { RecordWalker } from "./records.ts";
import { isSpace, OPEN_BRACKET, skipValue } from "./scanner.ts";

/** All that reading a file takes. Plain data. */
export interface JsonLayout extends Strictness {
  readonly storage: Storage;
  readonly size: number;
  readonly isArray: boolean;
  /** The keys that lead to the array. */
  readonly root: readonly string[];
  /** The key of each of the file's fields. */
  readonly names: readonly string[];
  readonly maxRecordBytes: number;
}

/** With declared fields, only this many records are looked at, to estimate the count of rows. */
const ESTIMATE_ROWS = 100;

export async function inspect(
  source: ReadableFile,
  options: JsonConfig,
  declared?: readonly Field[],
): Promise<FileSummary<JsonLayout>> {
  const file = await withHeadKept(source);
  const storage = await detectStorage(file, options);
  const { maxRecordBytes = MAX_RECORD_BYTES, ignoreUnknownFields = declared !== undefined } = options;
  const window = new TextWindow({ file, storage, start: 0, end: Infinity, maxRecordBytes });
  try {
    await window.advance(0);
    const first = window.bytes.subarray(0, window.size).find((byte) => !isSpace(byte));
    const root = options.root ?? (isFeatureCollection(file, window) ? ["features"] : []);
    const isArray = root.length > 0 || !(options.newlineDelimited ?? first !== OPEN_BRACKET);
    const maxRows = declared ? ESTIMATE_ROWS : options.schemaInferMaxRecords ?? Infinity;
    const walker = new RecordWalker(window, isArray, root);
    const evidence = new Evidence({ detectsDates: options.detectDates === true, window }, true);
    const { rows, bytes, isWhole } = await sample(window, walker, evidence, maxRows, declared !== undefined);
    const fields = declared ?? evidence.fields(isWhole);
    const names = fields.map(({ name }) => name);
    return {
      fields,
      notes: declared ? undefined : await notesOn(evidence.strays(), window),
      statistics: { rowCount: isWhole ? rows : estimateRows(file, storage, rows, bytes) },
      layout: {
        storage,
        size: file.size,
        isArray,
        root,
        names,
        maxRecordBytes,
        isInferred: !declared,
        ignoreUnknownFields,
      },
    };
  } catch (error) {
    throw await located(error);
  } finally {
    await window.close();
  }
}

/** A `.geojson` file may also be a single feature, or one on each line. */
function isFeatureCollection(file: ReadableFile, { bytes, size }: TextWindow): boolean {
  return endingOf(file.path).extension === "geojson" &&
    /"features"\s*:\s*\[/.test(decodeUtf8(bytes, 0, Math.min(size, 2 ** 16)));
}

/** Finding a line may take reading the sample again. */
const MAX_LOCATED_STRAYS = 16;

async function notesOn(
  strays: readonly (Stray | undefined)[],
  window: TextWindow,
): Promise<(ColumnNote | undefined)[]> {
  const notes: (ColumnNote | undefined)[] = [];
  let count = 0;
  for (const stray of strays) {
    if (stray === undefined || ++count > MAX_LOCATED_STRAYS) {
      notes.push(undefined);
      continue;
    }
    const cause = `it holds the string ${describeValue(stray.text, Utf8)}`;
    const { file, line } = await located(window.error(stray.offset - window.offset, cause)) as QuernError;
    const details = { file: displayLocation(file!), line, hint: "TRY_CAST gives NULL for all that does not fit." };
    notes.push({ doubt: { kind: "value", cause, details } });
  }
  return notes;
}

interface Sample {
  readonly rows: number;
  readonly bytes: number;
  readonly isWhole: boolean;
}

/** `mayBeFaulty` leaves a bad record for a query to report. */
async function sample(
  window: TextWindow,
  walker: RecordWalker,
  evidence: Evidence,
  maxRows: number,
  mayBeFaulty: boolean,
): Promise<Sample> {
  const visitor = (bytes: Uint8Array, at: number): number => {
    // Checked first, so that a record which the window cuts short leaves no evidence.
    skipValue(bytes, at, 0);
    return evidence.add(bytes, at);
  };
  let rows = 0;
  let isWhole = false;
  const wantsMore = (): boolean =>
    maxRows === Infinity
      ? window.atEnd || rows === 0 || window.offset + walker.at < 0.9 * SAMPLE_BYTES
      : rows < maxRows;
  try {
    while (!isWhole && wantsMore()) {
      const count = await walker.visit(visitor, maxRows - rows);
      rows += count;
      isWhole = count === 0;
    }
  } catch (error) {
    if (!(mayBeFaulty && error instanceof QuernError && error.kind === "data")) throw error;
  }
  return { rows, bytes: window.offset + walker.at, isWhole };
}
