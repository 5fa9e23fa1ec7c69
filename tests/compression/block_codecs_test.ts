import assert from "node:assert/strict";
import { test } from "node:test";
import { snappyCompress } from "../../src/deps/hyparquet_snappy.ts";
import { decodeLz4Block, encodeLz4Block } from "../../src/compression/lz4/block.ts";
import { decodeSnappy, decodeSnappyInMemory, SNAPPY_OVERRUN } from "../../src/compression/snappy/mod.ts";
import { fixedMemory } from "../../src/runtime/wasm.ts";
import { seededRandom } from "../support/random.ts";
import { below, pick, type Random } from "../support/sample_values.ts";

const memory = fixedMemory(2 ** 20)!;

function decodeWithWasm(input: Uint8Array, output: Uint8Array): void {
  const all = new Uint8Array(memory.buffer);
  const [to, from] = [2 ** 15, 2 ** 19];
  const fence = to + output.length + SNAPPY_OVERRUN;
  all.fill(0xaa, fence, fence + 512).set(input, from);
  try {
    decodeSnappyInMemory(all.subarray(from, from + input.length), all.subarray(to, to + output.length));
  } finally {
    assert.ok(all.subarray(fence, fence + 512).every((byte) => byte === 0xaa), "it wrote past its allowance");
  }
  output.set(all.subarray(to, to + output.length));
}

/** Literals and repeats of every length and distance. */
function sample(random: Random): Uint8Array {
  const bytes = new Uint8Array(pick(random, [0, 1, 15, 300, 9000, 70_000]));
  for (let at = 0; at < bytes.length;) {
    const distance = 1 + below(random, Math.min(at, pick(random, [3, 17, 3000, 60_000])));
    const isLiteral = at === 0 || random() < 0.5;
    const end = Math.min(bytes.length, at + 1 + below(random, pick(random, [4, 4, 20, 20, 70, 400])));
    for (; at < end; at++) bytes[at] = isLiteral ? below(random, 256) : bytes[at - distance];
  }
  return bytes;
}

function outcome(decode: typeof decodeSnappy, input: Uint8Array, length: number): string {
  const output = new Uint8Array(length);
  try {
    decode(input, output);
    return output.join();
  } catch (error) {
    assert.equal((error as { kind?: string }).kind, "data", String(error));
    return "refused";
  }
}

test("both Snappy decoders restore the input, and agree on what is damaged", () => {
  const random = seededRandom(5);
  for (let round = 0; round < 150; round++) {
    const bytes = sample(random);
    const packed = snappyCompress(bytes);
    for (const decode of [decodeSnappy, decodeWithWasm]) {
      assert.ok(outcome(decode, packed, bytes.length) === bytes.join());
    }
    packed[below(random, packed.length)] = below(random, 256);
    assert.ok(outcome(decodeWithWasm, packed, bytes.length) === outcome(decodeSnappy, packed, bytes.length));
  }
});

test("Snappy copies with four-byte offsets, and literals with four-byte lengths, are read", () => {
  const packed = Uint8Array.of(7, 63 << 2, 1, 0, 0, 0, 8, 9, (4 << 2) | 3, 2, 0, 0, 0);
  for (const decode of [decodeSnappy, decodeWithWasm]) assert.equal(outcome(decode, packed, 7), "8,9,8,9,8,9,8");
});

test("runs of ascending 64-bit keys are restored, whole or cut short", () => {
  const keys = new Uint8Array(BigInt64Array.from({ length: 3000 }, (_, i) => -(2n ** 50n) + BigInt(3 * i)).buffer);
  assert.ok(outcome(decodeWithWasm, snappyCompress(keys), keys.length) === keys.join());
  const steps = Array.from({ length: 600 }, (_, i) => [0, i & 255, 0x0d, 8]).flat();
  for (const length of [200, 4800, 4807, 4808, 4816]) {
    for (const start of [[7 << 2, 1, 2, 3, 4, 5, 6, 7, 8], []]) {
      const packed = Uint8Array.of(length & 127 | 128, length >> 7, ...start, ...steps);
      assert.equal(outcome(decodeWithWasm, packed, length), outcome(decodeSnappy, packed, length));
      assert.equal(outcome(decodeWithWasm, packed, length) !== "refused", length === 4808 && start.length > 0);
    }
  }
});

test("steps between repeated 64-bit keys are restored in each of their forms", () => {
  const random = seededRandom(11);
  const copy = (length: number, offset: number) =>
    length < 12 && random() < 0.9 ? [((length - 4) << 2) | 1, offset] : [((length - 1) << 2) | 2, offset, 0];
  for (let round = 0; round < 40; round++) {
    const elements = [59 << 2, ...Array.from({ length: 60 }, () => below(random, 256))];
    let length = 60;
    for (let step = 0; step < 150; step++) {
      const [repeats, offset] = [
        below(random, 8),
        pick(random, [8, 8, 16, 40, 56, 8, 24, 48, 32, 1 + below(random, 60)]),
      ];
      const apart = [...copy(7, offset), ...repeats > 0 ? copy(8 * repeats, random() < 0.95 ? 8 : 16) : []];
      elements.push(0, below(random, 256), ...random() < 0.3 ? copy(7 + 8 * repeats, 8) : apart);
      length += 8 + 8 * repeats;
    }
    const packed = Uint8Array.of(length & 127 | 128, length >> 7, ...elements);
    assert.notEqual(outcome(decodeSnappy, packed, length), "refused");
    for (let mutations = 0; mutations < 3; mutations++) {
      assert.ok(outcome(decodeWithWasm, packed, length) === outcome(decodeSnappy, packed, length));
      packed[below(random, packed.length)] = pick(random, [0, 8, 0x0d, 0x11, 0xfe]);
    }
  }
});

test("LZ4 blocks come back, and a match before the start is refused", () => {
  const random = seededRandom(6);
  for (let round = 0; round < 60; round++) {
    const bytes = sample(random);
    const output = new Uint8Array(bytes.length);
    assert.equal(decodeLz4Block(encodeLz4Block(bytes), output), bytes.length);
    assert.deepEqual(output, bytes);
  }
  assert.throws(() => decodeLz4Block(Uint8Array.of(0x10, 1, 2, 0, 0), new Uint8Array(5)), { kind: "data" });
});
