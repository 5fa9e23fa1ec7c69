import assert from "node:assert/strict";
import { test } from "node:test";
import { joinBytes, littleEndianBytes } from "../../../src/compression/codec.ts";
import { MAX_STEP_BYTES, STAGING_BYTES } from "../../../src/compression/incremental.ts";
import { decodeSnappy } from "../../../src/compression/snappy/mod.ts";
import { SnappySteps } from "../../../src/compression/snappy/steps.ts";
import { fixedMemory } from "../../../src/runtime/wasm.ts";
import { seededRandom } from "../../support/random.ts";
import { below, pick, type Random } from "../../support/sample_values.ts";

const memory = new Uint8Array(fixedMemory(2 ** 20)!.buffer);
const output = memory.subarray(2 ** 16, 2 ** 19);
const staging = memory.subarray(2 ** 19 + 128, 2 ** 19 + 128 + STAGING_BYTES);

/** Keeps no more than the decoder asks for between steps. */
function decodeInSteps(block: Uint8Array, size: number): Uint8Array {
  const read = (offset: number, target: Uint8Array) => target.set(block.subarray(offset, offset + target.length));
  const decoder = new SnappySteps(read, block.length, size);
  const result = new Uint8Array(size);
  let produced = 0;
  while (!decoder.isDone) {
    const kept = Math.min(produced, decoder.history);
    output.set(result.subarray(produced - kept, produced));
    const end = decoder.step(output.subarray(0, kept + Math.min(MAX_STEP_BYTES, size - produced)), kept, staging);
    result.set(output.subarray(kept, end), produced);
    produced += end - kept;
  }
  return result.subarray(0, produced);
}

/** Literals of any length, and runs of copies from up to `reach` bytes back. */
function randomBlock(random: Random, reach: number): { block: Uint8Array; size: number } {
  const elements: Uint8Array[] = [];
  let size = 0;
  while (size < 400_000) {
    const length = 1 + below(random, pick(random, [9, 9, 9, 60, 60, 3000, 150_000]));
    const tag = length > 60 ? [62 << 2, ...littleEndianBytes(length - 1, 3)] : [(length - 1) << 2];
    elements.push(Uint8Array.from(tag), new Uint8Array(length).map((_, i) => Math.imul(size + i, 0x9e3779b1) >> 24));
    size += length;
    for (let copies = pick(random, [0, 1, 5, 2000]); copies > 0; copies--) {
      const [count, offset] = [pick(random, [4, 13, 64]), 1 + below(random, Math.min(size, reach))];
      const width = offset < 2 ** 16 ? 2 : 4;
      elements.push(Uint8Array.of((count - 1) << 2 | (width === 2 ? 2 : 3), ...littleEndianBytes(offset, width)));
      size += count;
    }
  }
  const header = Uint8Array.of(size | 0x80, (size >> 7) | 0x80, size >> 14);
  return { block: joinBytes([header, ...elements]), size };
}

test("a block decoded in steps is the same as decoded whole, however far back it copies", () => {
  const random = seededRandom(4);
  for (let round = 0; round < 12; round++) {
    const { block, size } = randomBlock(random, pick(random, [20, 2 ** 16, 2 ** 18]));
    const expected = new Uint8Array(size);
    decodeSnappy(block, expected);
    const actual = decodeInSteps(block, size);
    assert.equal(expected.findIndex((byte, i) => byte !== actual[i]), -1, `round ${round}`);
  }
});

test("a mutated block gives bytes or a data error", () => {
  const random = seededRandom(5);
  const { block, size } = randomBlock(random, 2 ** 16);
  let refused = 0;
  for (let round = 0; round < 100; round++) {
    try {
      decodeInSteps(
        block.with(below(random, block.length), below(random, 256)).subarray(0, block.length - round % 2),
        size,
      );
    } catch (error) {
      assert.equal((error as { kind?: string }).kind, "data", String(error));
      refused++;
    }
  }
  assert.ok(refused >= 50);
});
