import assert from "node:assert/strict";
import { test } from "node:test";
import { HybridReader } from "../../../src/formats/parquet/read/hybrid.ts";
import { Block, looseBytes } from "../../../src/formats/parquet/read/page_memory.ts";
import { wholePage } from "../../../src/formats/parquet/read/page_window.ts";
import { PlainValues } from "../../../src/formats/parquet/read/plain.ts";
import { FileSchema } from "../../../src/formats/parquet/write/file_schema.ts";
import type { Leaf } from "../../../src/formats/parquet/column_tree.ts";
import { checkUtf8 } from "../../../src/formats/parquet/read/utf8_check.ts";
import { packedBytesVector } from "../../../src/vector/vector.ts";
import * as t from "../../../src/types/data_type.ts";
import { valuesOf } from "../../../src/vector/values.ts";
import { seededRandom } from "../../support/random.ts";
import { below, pick } from "../../support/sample_values.ts";

const PICKS = [null, Int32Array.of(3, 4, 9, 20, 33, 42), Int32Array.of(3, 42)];

/** The same bytes within reach of the WebAssembly kernels, and out of it. */
function bothWays(bytes: Uint8Array) {
  const block = new Block(bytes.length);
  block.bytes.set(bytes);
  assert.ok(block.kernels);
  return [block, looseBytes(bytes)] as const;
}

test("packed values of every width are the same with and without WebAssembly", () => {
  const random = seededRandom(7);
  for (let width = 0; width <= 32; width++) {
    const packed = Array.from({ length: 8 * width }, () => below(random, 256));
    const bits = packed.reduceRight((all, byte) => (all << 8n) | BigInt(byte), 0n);
    const pages = bothWays(Uint8Array.of(2 * 8 + 1, ...packed));
    for (const picks of PICKS) {
      const rows = Array.from(picks ?? Array.from({ length: 40 }, (_, i) => 3 + i));
      const expected = rows.map((row) => Number(BigInt.asUintN(width, bits >> BigInt(row * width))) | 0);
      for (const page of pages) {
        assert.deepEqual([...new HybridReader(page, 0, page.bytes.length, width).read(3, 40, picks)], expected);
      }
    }
    pages[0].release();
  }
});

test("a mix of runs is read alike with and without WebAssembly, and so is one that is cut or damaged", () => {
  const random = seededRandom(9);
  for (let round = 0; round < 300; round++) {
    const width = below(random, 26);
    const runs = Array.from({ length: 12 }, () => {
      const size = 1 + below(random, 5);
      const packed = [2 * size + 1, ...Array.from({ length: size * width }, () => below(random, 256))];
      const value = [...new Uint8Array(Int32Array.of(below(random, 2 ** width)).buffer, 0, Math.ceil(width / 8))];
      return pick(random, [packed, packed, [16 * size, ...value], [0x80, 1, ...value]]);
    });
    const bytes = Uint8Array.from(runs.flat());
    if (round % 3 === 0) bytes[below(random, bytes.length)] = below(random, 256);
    const pages = bothWays(bytes);
    const step = 1 + below(random, 150);
    const [quick, plain] = pages.map((page) => {
      const reader = new HybridReader(page, 0, bytes.length, width);
      const read: unknown[] = [];
      try {
        for (let start = 0; start < 600; start += step + 3) read.push([...reader.read(start, step, null)]);
      } catch (error) {
        read.push(String(error));
      }
      return read;
    });
    assert.deepEqual(quick, plain);
    pages[0].release();
  }
});

test("plain integers are the same with and without WebAssembly", () => {
  const values = Array.from({ length: 50 }, (_, i) => (i - 20) * 99_991);
  for (
    const [type, stored] of [[t.Int32, Int32Array.from(values)], [
      t.Int64,
      BigInt64Array.from(values.map(BigInt)),
    ]] as const
  ) {
    const leaf = new FileSchema([t.field("a", type)]).columns[0] as Leaf;
    const pages = bothWays(new Uint8Array(stored.buffer));
    for (const picks of PICKS) {
      const expected = picks ? Array.from(picks, (row) => values[row]) : values.slice(3, 43);
      for (const page of pages) {
        assert.deepEqual(valuesOf(new PlainValues(leaf, wholePage(page), 0).read(3, 40, picks)), expected);
      }
    }
    pages[0].release();
  }
});

test("text is judged as the platform's strict decoder judges it, with and without WebAssembly", () => {
  const random = seededRandom(8);
  const edges = [
    0x41,
    0x7f,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc0,
    0xc1,
    0xc2,
    0xdf,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xf5,
  ];
  const succeeds = (work: () => unknown) => {
    try {
      return work(), true;
    } catch {
      return false;
    }
  };
  const strict = new TextDecoder("utf-8", { fatal: true });
  for (let round = 0; round < 3000; round++) {
    const characters = Array.from(
      { length: below(random, 16) },
      () => pick(random, ["a", "é", "ࠀ", "€", "😀", "\u{10ffff}"]),
    );
    const bytes = new TextEncoder().encode(characters.join(""));
    if (random() < 0.7) bytes[below(random, bytes.length)] = pick(random, edges);
    const end = Math.max(0, bytes.length - below(random, 2));
    const pages = bothWays(bytes);
    for (const page of pages) {
      const vector = packedBytesVector(t.Utf8, page.bytes, Int32Array.of(0, end));
      assert.equal(
        succeeds(() => checkUtf8(vector, page)),
        succeeds(() => strict.decode(bytes.subarray(0, end))),
        `${bytes}`,
      );
    }
    pages[0].release();
  }
});
