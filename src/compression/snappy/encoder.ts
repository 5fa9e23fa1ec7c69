// Snappy compression: ours in WebAssembly, and hyparquet-writer's where there is none.
import { fixedMemory, instantiate } from "../../runtime/wasm.ts";
import { joinBytes } from "../codec.ts";
import { WASM } from "./encoder_wasm.ts";

interface Exports {
  compress(input: number, inputEnd: number, output: number): number;
}

/** Copies are found within blocks of this size, so that a place fits 16 bits. */
const BLOCK_BYTES = 2 ** 16;

/** The memory holds the hash table, one block of input, and then the output. */
const INPUT = BLOCK_BYTES;
const OUTPUT = 3 * BLOCK_BYTES;
const MEMORY_BYTES = 2 ** 21;

/** More than the encoder can write for one block. */
const MAX_BLOCK_OUTPUT = 2 * BLOCK_BYTES;

export async function loadSnappyEncoder(): Promise<(input: Uint8Array) => Uint8Array> {
  const memory = fixedMemory(MEMORY_BYTES);
  const exports = memory && instantiate<Exports>(WASM, memory);
  if (!memory || !exports) return (await import("../../deps/hyparquet_snappy.ts")).snappyCompress;
  const bytes = new Uint8Array(memory.buffer);
  return (input) => {
    const pieces: Uint8Array[] = [];
    let end = OUTPUT;
    let length = input.length;
    for (; length >= 0x80; length >>>= 7) bytes[end++] = length | 0x80;
    bytes[end++] = length;
    for (let start = 0; start < input.length; start += BLOCK_BYTES) {
      if (end + MAX_BLOCK_OUTPUT > MEMORY_BYTES) {
        pieces.push(bytes.slice(OUTPUT, end));
        end = OUTPUT;
      }
      const block = input.subarray(start, start + BLOCK_BYTES);
      bytes.set(block, INPUT);
      end = exports.compress(INPUT, INPUT + block.length, end);
    }
    return joinBytes([...pieces, bytes.slice(OUTPUT, end)]);
  };
}
