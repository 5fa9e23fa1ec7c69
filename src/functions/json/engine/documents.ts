// JSON texts, checked and indexed on a tape, as many at a time as stay in the processor's cache.
import { QuernError } from "../../../common/errors.ts";
import { JsonFault, MAX_DEPTH, skipSpace, unexpected } from "../../../formats/json/scanner.ts";
import { SimdTape } from "../../../formats/json/simd_tape.ts";
import { MISSING, Tape } from "../../../formats/json/tape.ts";
import { scratch } from "../../../vector/allocator.ts";
import { copyBytes } from "../../../vector/bytes_builder.ts";
import { concat } from "../../../vector/concat.ts";
import { decodeUtf8 } from "../../../vector/utf8.ts";
import type { BytesVector, Vector } from "../../../vector/vector.ts";
import { bytesOf, isNullAt } from "../../operands.ts";

/** Some consecutive rows. */
export interface Documents {
  readonly tape: Tape;
  /** For each column, the node of each row's text. That of a NULL is `MISSING`. */
  readonly roots: readonly Int32Array[];
  readonly firstRow: number;
}

export interface ReadOptions {
  /** Only values within at most so many others get nodes. */
  readonly levels?: number;
  /** Takes a text that is no JSON for a NULL. */
  readonly lenient?: boolean;
}

const CHUNK_BYTES = 2 ** 17;

/** The kernel reads a little past the text. */
const PADDING = 64;

/** V8 copies shared memory byte by byte unless both sides are aligned alike to this. */
const ALIGNMENT = 8;

const SHOWN_BYTES = 60;

/** Joins what `read` makes of each chunk of rows, which must not point into the tape. */
export function mapDocuments(
  vectors: readonly Vector[],
  read: (documents: Documents) => Vector,
  { levels = MAX_DEPTH, lenient = false }: ReadOptions = {},
): Vector {
  const columns = vectors.map(bytesOf);
  const quick = SimdTape.acquire(levels);
  const parts: Vector[] = [];
  let plain: Tape | undefined;
  try {
    let firstRow = 0;
    do {
      const { endRow, size } = chunkFrom(columns, firstRow);
      const tape = quick && size <= quick.bytes.length ? quick : plain ??= new Tape(new Uint8Array(size), levels);
      tape.reset(size <= tape.bytes.length ? tape.bytes : new Uint8Array(2 * size));
      const loader = new Loader(tape, lenient);
      parts.push(read({ tape, roots: columns.map((texts) => loader.load(texts, firstRow, endRow)), firstRow }));
      firstRow = endRow;
    } while (firstRow < columns[0].length);
  } finally {
    quick?.release();
  }
  return parts.length === 1 ? parts[0] : concat(parts);
}

/** At least one row, if there is one, and the most that a `Loader` may need for them. */
function chunkFrom(columns: readonly BytesVector[], firstRow: number): { endRow: number; size: number } {
  const { length } = columns[0];
  let size = PADDING;
  let endRow = firstRow;
  for (; endRow < length && size < CHUNK_BYTES; endRow++) {
    for (const { starts, ends } of columns) size += ends[endRow] - starts[endRow] + ALIGNMENT;
  }
  return { endRow, size };
}

/** Copies texts to where a tape can read them, and adds them to it. */
class Loader {
  readonly #tape: Tape;
  readonly #isLenient: boolean;
  #size: number = 0;

  constructor(tape: Tape, isLenient: boolean) {
    this.#tape = tape;
    this.#isLenient = isLenient;
  }

  load(texts: BytesVector, firstRow: number, endRow: number): Int32Array {
    const { starts, ends, nulls } = texts;
    const roots = scratch.int32(endRow - firstRow);
    for (let row = firstRow; row < endRow;) {
      const runEnd = endOfRun(texts, row, endRow);
      const shift = this.#copy(texts.data, starts[row], ends[runEnd - 1]);
      // The rows of a constant all have one text.
      let lastStart = -1;
      let lastEnd = -1;
      let root = MISSING;
      for (; row < runEnd; row++) {
        if (isNullAt(nulls, row)) {
          roots[row - firstRow] = MISSING;
          continue;
        }
        if (starts[row] !== lastStart || ends[row] !== lastEnd) {
          root = this.#add(starts[row] + shift, ends[row] + shift);
        }
        roots[row - firstRow] = root;
        lastStart = starts[row];
        lastEnd = ends[row];
      }
    }
    return roots;
  }

  /** Returns the distance from a position in `data` to the same in the copy. */
  #copy(data: Uint8Array, start: number, end: number): number {
    const at = this.#size + ((data.byteOffset + start - this.#size) & (ALIGNMENT - 1));
    this.#size = copyBytes(data, start, end, this.#tape.bytes, at);
    return at - start;
  }

  #add(start: number, end: number): number {
    const tape = this.#tape;
    const { bytes, size: node } = tape;
    const following = bytes[end];
    bytes[end] = 0;
    try {
      const reached = skipSpace(bytes, tape.add(skipSpace(bytes, start)));
      if (reached !== end) throw unexpected(bytes, reached, "the end");
      return node;
    } catch (fault) {
      if (!(fault instanceof JsonFault)) throw fault;
      if (!this.#isLenient) throw notJson(bytes.subarray(start, end), fault.at - start, fault.message);
      tape.size = node;
      return MISSING;
    } finally {
      bytes[end] = following;
    }
  }
}

/** A run of rows is copied at once. Each is the one before again, or lies behind it as in a page of Parquet. */
function endOfRun({ starts, ends }: BytesVector, firstRow: number, endRow: number): number {
  let row = firstRow + 1;
  for (; row < endRow; row++) {
    const gap = starts[row] - ends[row - 1];
    const isRepeated = starts[row] === starts[row - 1] && ends[row] === ends[row - 1];
    if ((gap < 0 || gap > ALIGNMENT) && !isRepeated) break;
  }
  return row;
}

function notJson(text: Uint8Array, at: number, message: string): QuernError {
  const shown = decodeUtf8(text, 0, Math.min(text.length, SHOWN_BYTES));
  const reason = at >= text.length ? "Invalid JSON: it ends too early" : `${message} at byte ${at + 1}`;
  return new QuernError("execution", `${reason}, in '${shown}${text.length > SHOWN_BYTES ? "…" : ""}'`, {
    hint: "json_valid tells which texts are JSON.",
  });
}
