// Indexes tidy text with WebAssembly SIMD: rows of one width, one kind of line end, and quotes where they belong.
import { fixedMemory, instantiate } from "../../runtime/wasm.ts";
import { Pool } from "../pool.ts";
import {
  CARRIAGE_RETURN,
  isLineEnd,
  isSmall,
  LINE_FEED,
  SLACK_BYTES,
  type TextRange,
  type TextWindow,
  WINDOW_BYTES,
} from "../text/text_window.ts";
import type { Block } from "./block.ts";
import type { CsvShape } from "./layout.ts";
import { WASM } from "./separators_wasm.ts";
import { isBlank } from "./tokenizer.ts";

/** The exports of separators.wat. */
interface Kernel {
  findSeparators(at: number, end: number, out: number, delimiter: number, quote: number): number;
  readonly lineEndCount: { readonly value: number };
  readonly hasQuotes: { readonly value: number };
  readonly hasStrayQuote: { readonly value: number };
  readonly isAscii: { readonly value: number };
}

/** A kernel and its memory: the text at address 0, so that addresses are positions, and then their list. */
interface Workspace {
  readonly kernel: Kernel;
  readonly text: Uint8Array;
  readonly bounds: Int32Array;
}

const TEXT_BYTES = WINDOW_BYTES + SLACK_BYTES;
const CHUNK_BYTES = 64;

const workspaces = new Pool<Workspace>();

function createWorkspace(): Workspace | undefined {
  const memory = fixedMemory(5 * TEXT_BYTES);
  const kernel = memory && instantiate<Kernel>(WASM, memory);
  if (!kernel) return undefined;
  const { buffer } = memory;
  return {
    kernel,
    text: new Uint8Array(buffer, 0, TEXT_BYTES),
    bounds: new Int32Array(buffer, TEXT_BYTES, TEXT_BYTES),
  };
}

export class SimdIndexer {
  /** The buffer that the window must use. */
  readonly text: Uint8Array;
  readonly #workspace: Workspace;
  readonly #shape: CsvShape;

  /** Undefined where the runtime or the dialect rules it out, or the file is too small to repay it. */
  static acquire(range: TextRange, shape: CsvShape): SimdIndexer | undefined {
    const { escape, comment, terminator } = shape.dialect;
    if (escape !== null || comment !== null || terminator !== null) return undefined;
    if (isSmall(range) || shape.width === 0 || shape.maxRecordBytes < WINDOW_BYTES) return undefined;
    const workspace = workspaces.take() ?? createWorkspace();
    return workspace && new SimdIndexer(workspace, shape);
  }

  private constructor(workspace: Workspace, shape: CsvShape) {
    this.text = workspace.text;
    this.#workspace = workspace;
    this.#shape = shape;
  }

  /** The whole records from `at` on; undefined if there is none, or the text is not tidy. */
  index(window: TextWindow, at: number, end: number): Block | undefined {
    const { kernel, text, bounds } = this.#workspace;
    const { width, dialect, skipEmptyRows } = this.#shape;
    if (window.bytes !== text) return undefined;
    text.fill(0, end, end + CHUNK_BYTES);
    bounds[0] = at - 1;
    const first = bounds.byteOffset + 4;
    const count = (kernel.findSeparators(at, end, first, dialect.delimiter, dialect.quote ?? -1) - first) / 4;
    if (count < width || kernel.hasStrayQuote.value) return undefined;

    // CR and LF are each a separator, so with CRLF every row ends in one more field, which is empty.
    const isCrlf = text[bounds[width]] === CARRIAGE_RETURN && text[bounds[width] + 1] === LINE_FEED;
    const stride = width + Number(isCrlf);
    const length = Math.floor(count / stride);
    let lineEnds = kernel.lineEndCount.value;
    for (let i = length * stride + 1; i <= count; i++) lineEnds -= Number(isLineEnd(text[bounds[i]]));
    // If each row ends in a line end and there are no others, every row has the right width.
    if (length === 0 || lineEnds !== length * (isCrlf ? 2 : 1)) return undefined;
    if (!(isCrlf ? endInCrlf : endInLineEnds)(text, bounds, stride, length)) return undefined;
    if ((skipEmptyRows || width === 1) && hasBlankRow(text, bounds, stride, length, this.#shape)) return undefined;

    const hasQuotes = kernel.hasQuotes.value !== 0;
    // Only the tokenizer can tell a quoted line end from a lone quote.
    const mayHaveLoneQuote = hasQuotes && dialect.unquotedWidth !== null;
    if (mayHaveLoneQuote && hasMoreLines(text.subarray(at, bounds[length * stride] + 1), length)) return undefined;
    const isAscii = kernel.isAscii.value !== 0;
    return { window, bounds, stride, length, end: bounds[length * stride] + 1, hasQuotes, isAscii };
  }

  release(): void {
    workspaces.give(this.#workspace);
  }
}

function hasMoreLines(text: Uint8Array, count: number): boolean {
  const lineEnd = text[text.length - 1];
  for (let at = 0; at < text.length; count--) at = text.indexOf(lineEnd, at) + 1;
  return count < 0;
}

function endInLineEnds(text: Uint8Array, bounds: Int32Array, stride: number, length: number): boolean {
  for (let i = stride; i <= length * stride; i += stride) if (!isLineEnd(text[bounds[i]])) return false;
  return true;
}

function endInCrlf(text: Uint8Array, bounds: Int32Array, stride: number, length: number): boolean {
  for (let i = stride; i <= length * stride; i += stride) {
    if (text[bounds[i]] !== LINE_FEED || text[bounds[i] - 1] !== CARRIAGE_RETURN) return false;
  }
  return true;
}

function hasBlankRow(text: Uint8Array, bounds: Int32Array, stride: number, length: number, shape: CsvShape): boolean {
  const { width, dialect: { delimiter } } = shape;
  for (let i = 0; i < length * stride; i += stride) {
    if (isBlank(text, bounds[i] + 1, bounds[i + width], delimiter)) return true;
  }
  return false;
}
