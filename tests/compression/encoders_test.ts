import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { compress, decompress, joinBytes, loadDecompressor } from "../../src/compression/mod.ts";
import { zstdCodec } from "../../src/compression/zstd/codec.ts";
import { snappyCompress } from "../../src/deps/hyparquet_snappy.ts";
import { seededRandom } from "../support/random.ts";

const codec = await zstdCodec(undefined);

async function encode(bytes: Uint8Array, level: number): Promise<Uint8Array> {
  const compressor = codec.compressor(level);
  return joinBytes([...await compressor.write(bytes), ...await compressor.finish()]);
}

/** Skewed literals from an alphabet of any size, between copies from near and far. */
function sample(random: () => number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  const alphabet = 1 + Math.floor(256 * random());
  const [skew, copyShare, reach, longest] = [
    1 + 20 * random() ** 3,
    random() ** 2,
    length ** random(),
    300 ** random(),
  ];
  const distances = [1, 4, 8, 50];
  for (let at = 0; at < length;) {
    const end = Math.min(length, at + 1 + Math.floor(random() * (longest + 4)));
    if (random() < 0.3) distances[Math.floor(4 * random())] = 1 + Math.floor(reach * random());
    const distance = distances[Math.floor(4 * random())];
    const isCopy = random() < copyShare && distance <= at;
    for (; at < end; at++) bytes[at] = isCopy ? bytes[at - distance] : alphabet * random() ** skew;
  }
  return bytes;
}

test("what our zstd encoder writes at any level decodes to the same bytes", { timeout: 60_000 }, async () => {
  const random = seededRandom(8878);
  const lengths = [0, 1, 9, 10, 2 ** 17, 2 ** 17 + 1, 2_300_000];
  for (let i = 0; i < 150; i++) lengths.push(Math.floor(200_000 ** random()));
  for (const [i, length] of lengths.entries()) {
    const bytes = sample(random, length);
    const decoded = await decompress("zstd", await encode(bytes, [3, 1, 6][i % 3]));
    assert.equal(Buffer.compare(decoded, bytes), 0, `Sample ${i}`);
  }
});

test("our zstd encoder comes near the entropy of bytes that have no repeats", async () => {
  const random = seededRandom(1);
  const sixBitsEach = Uint8Array.from({ length: 100_000 }, () => 4 * Math.floor(64 * random()));
  assert.ok((await encode(sixBitsEach, 3)).length < 76_000);
});

test("our Snappy encoder is exact, and writes about as little as another", { timeout: 60_000 }, async () => {
  const random = seededRandom(64);
  const decode = await loadDecompressor("snappy");
  const samples = [0, 1, 4, 5, 2 ** 16, 2 ** 16 + 1].map((length) => sample(random, length));
  samples.push(new Uint8Array(70_000), Uint8Array.from({ length: 2_200_000 }, () => 256 * random()));
  for (let i = 0; i < 150; i++) samples.push(sample(random, Math.floor(200_000 ** random())));
  let [ours, theirs] = [0, 0];
  for (const [i, bytes] of samples.entries()) {
    const stored = await compress("snappy", bytes);
    assert.equal(Buffer.compare(decode(stored, bytes.length), bytes), 0, `Sample ${i}`);
    ours += stored.length;
    theirs += snappyCompress(bytes).length;
  }
  assert.ok(ours < 1.02 * theirs, `${ours} bytes against ${theirs}`);
});
