import assert from "node:assert/strict";
import { test } from "node:test";
import { compress, joinBytes } from "../../../src/compression/mod.ts";
import { fixedMemory } from "../../../src/runtime/wasm.ts";
import { decodeZstd } from "../../../src/compression/zstd/decoder.ts";
import { seededRandom } from "../../support/random.ts";
import { below, pick, type Random } from "../../support/sample_values.ts";

const memory = fixedMemory(2 ** 21)!;

function decode(input: Uint8Array, length: number): Uint8Array {
  const all = new Uint8Array(memory.buffer);
  const [to, from] = [2 ** 19, 2 ** 20];
  const fence = to + length + 64;
  all.fill(0xaa, fence, fence + 512).set(input, from);
  try {
    decodeZstd(all.subarray(from, from + input.length), all.subarray(to, to + length));
  } finally {
    assert.ok(all.subarray(fence, fence + 512).every((byte) => byte === 0xaa), "it wrote past its allowance");
  }
  return all.subarray(to, to + length);
}

/** Skewed literals and repeats, in proportions that lead an encoder to each kind of block and table. */
function sample(random: Random, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  const [alphabet, literalShare] = [pick(random, [1, 3, 12, 100, 256]), pick(random, [0.1, 0.5, 0.9, 1])];
  const distances = [1, 7, 8, 16, 17, 300, 301, 70_000];
  const longest = pick(random, [5, 20, 400]);
  for (let at = 0; at < length;) {
    const distance = random() < 0.7 ? pick(random, distances) : 1 + below(random, at);
    const isLiteral = distance > at || random() < literalShare;
    for (const end = Math.min(length, at + 1 + below(random, longest)); at < end; at++) {
      bytes[at] = isLiteral ? random() * random() * alphabet : bytes[at - distance];
    }
  }
  return bytes;
}

test("frames of every level and size are decoded, one after another too", { timeout: 60_000 }, async () => {
  const random = seededRandom(9);
  for (let round = 0; round < 100; round++) {
    const parts = [sample(random, pick(random, [0, 1, 40, 200, 900, 5000, 20_000, 300_000])), sample(random, 300)];
    const frames = await Promise.all(parts.map((part) => compress("zstd", part, pick(random, [1, 3, 9, 16]))));
    const skippable = Uint8Array.of(0x53, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 7);
    const expected = joinBytes(parts);
    const actual = decode(joinBytes([frames[0], skippable, frames[1]]), expected.length);
    assert.equal(expected.findIndex((byte, i) => byte !== actual[i]), -1, `round ${round}`);
  }
});

test("a mutated frame gives bytes or a data error, and stays within its output", async () => {
  const random = seededRandom(10);
  let refused = 0;
  for (let round = 0; round < 40; round++) {
    const length = pick(random, [200, 6000]);
    const frame = await compress("zstd", sample(random, length), 9);
    for (let i = 0; i < 100; i++) {
      try {
        decode(frame.with(below(random, Math.min(frame.length, pick(random, [30, 9999]))), below(random, 256)), length);
      } catch (error) {
        assert.equal((error as { kind?: string }).kind, "data", String(error));
        refused++;
      }
    }
  }
  assert.ok(refused > 1000);
});
