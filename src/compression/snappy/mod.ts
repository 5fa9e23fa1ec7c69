// Snappy's raw block format. It runs in WebAssembly where there is any.
import { QuernError } from "../../common/errors.ts";
import { onDemand } from "../../common/on_demand.ts";
import { instantiate, memoryOf } from "../../runtime/wasm.ts";
import type { BlockCodec } from "../codec.ts";
import { WASM } from "./snappy_wasm.ts";

/** The WebAssembly decoder may read this far past its input and write this far past its output. */
export const SNAPPY_OVERRUN = 128;

/** The three bytes of a copy yield at most 64. */
const MAX_RATIO = 22;

const loadEncoder = onDemand(() => import("./encoder.ts").then(({ loadSnappyEncoder }) => loadSnappyEncoder()));

export const snappyCodec: BlockCodec = {
  decompressBlock(input, size, output = new Uint8Array(size)) {
    decodeSnappy(input, output);
    return output;
  },
  compressBlock: async (input) => (await loadEncoder())(input),
};

interface Exports {
  decompress(
    input: number,
    inputStop: number,
    inputEnd: number,
    historyStart: number,
    output: number,
    outputStop: number,
    outputEnd: number,
  ): [input: number, output: number];
}

/** Counts of bytes. */
interface Progress {
  readonly input: number;
  readonly output: number;
}

/** Decodes elements until soon after one of the `limits`. Undefined if they are damaged, or copy from before `history`. */
type ElementDecoder = (
  input: Uint8Array,
  output: Uint8Array,
  history: number,
  limits: Progress,
) => Progress | undefined;

const elementDecoders = new WeakMap<ArrayBufferLike, ElementDecoder | undefined>();

/** Undefined unless `buffer` is a `fixedMemory`, which must be 1 MiB or more. It keeps its tables in the first 16 KiB. */
export function elementDecoderIn(buffer: ArrayBufferLike): ElementDecoder | undefined {
  if (elementDecoders.has(buffer)) return elementDecoders.get(buffer);
  const memory = memoryOf(buffer);
  const exports = memory && instantiate<Exports>(WASM, memory);
  const decoder: ElementDecoder | undefined = exports && ((input, output, history, limits) => {
    const from = input.byteOffset;
    const to = output.byteOffset;
    const [read, written] = exports.decompress(
      from,
      from + limits.input,
      from + input.length,
      to - history,
      to,
      to + limits.output,
      to + output.length,
    );
    return read === 0 ? undefined : { input: read - from, output: written - to };
  });
  elementDecoders.set(buffer, decoder);
  return decoder;
}

/** Fills `output` exactly. Both lie in one buffer, with room to be overrun if that is a WebAssembly memory. */
export function decodeSnappyInMemory(input: Uint8Array, output: Uint8Array): void {
  const decode = elementDecoderIn(output.buffer);
  if (decode === undefined) return decodeSnappy(input, output);
  const elements = input.subarray(skipLength(input, output.length));
  const progress = decode(elements, output, 0, { input: elements.length, output: output.length });
  if (progress?.input !== elements.length || progress.output !== output.length) fail();
}

/** The size that a block decompresses to. One that its input could not reach is refused. */
export function snappyLength(input: Uint8Array): number {
  const length = declaredLength(input);
  return length <= MAX_RATIO * input.length ? length : fail();
}

function declaredLength(input: Uint8Array): number {
  let length = 0;
  for (let at = 0; at < 5 && at < input.length; at++) {
    length += (input[at] & 0x7f) * 2 ** (7 * at);
    if (input[at] < 0x80) return length;
  }
  return fail();
}

/** The decoder in JavaScript, for any arrays. */
export function decodeSnappy(input: Uint8Array, output: Uint8Array): void {
  let at = skipLength(input, output.length);
  let size = 0;
  while (at < input.length) {
    const tag = input[at++];
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === 0) {
      if (length > 60) {
        const width = length - 60;
        length = littleEndian(input, at, width) + 1;
        at += width;
      }
      if (at + length > input.length || size + length > output.length) fail();
      if (length > 32) output.set(input.subarray(at, at + length), size);
      else for (let i = 0; i < length; i++) output[size + i] = input[at + i];
      at += length;
    } else {
      const width = 1 << (kind - 1);
      let offset = littleEndian(input, at, width);
      at += width;
      if (kind === 1) {
        length = ((tag >> 2) & 7) + 4;
        offset += (tag >> 5) << 8;
      }
      if (offset === 0 || offset > size || size + length > output.length) fail();
      for (let i = size; i < size + length; i++) output[i] = output[i - offset];
    }
    size += length;
  }
  if (at !== input.length || size !== output.length) fail();
}

function littleEndian(bytes: Uint8Array, at: number, width: number): number {
  let value = 0;
  for (let i = 0; i < width; i++) value |= bytes[at + i] << (8 * i);
  return value >>> 0;
}

/** Where the elements begin, in a block that must say that it gives `size` bytes. */
export function skipLength(input: Uint8Array, size: number): number {
  if (declaredLength(input) !== size) fail();
  let at = 0;
  while (input[at] >= 0x80) at++;
  return at + 1;
}

export function fail(): never {
  throw new QuernError("data", "The Snappy data is damaged");
}
