// Split-block Bloom filters, which can prove that a row group lacks a value.
import { sbbfContains, xxhash64 } from "../../deps/hyparquet_bloom.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import type { Exact, Value } from "../../types/value.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import { uuidBytes } from "../uuid.ts";
import type { Leaf } from "./column_tree.ts";
import { damaged } from "./damaged.ts";
import type { Chunk } from "./footer.ts";
import { ThriftReader } from "./thrift.ts";

export const BLOOM_BLOCK_BYTES = 32;
export const MAX_BLOOM_BYTES = 2 ** 27;

const MAX_HEADER_BYTES = 64;
const MILLIS_PER_SECOND = 1000n;

/** Filters up to this size are kept with the footer. */
const MAX_KEPT_BYTES = 4096;

type Test = (value: Value) => boolean;

const kept = new WeakMap<Chunk, Test>();

/** A test that is false only for values that the chunk lacks; undefined for a filter of an unknown kind. */
export async function readBloomFilter(
  leaf: Leaf,
  chunk: Chunk,
  open: () => Promise<ReadableFile>,
): Promise<Test | undefined> {
  if (kept.has(chunk)) return kept.get(chunk);
  const file = await open();
  const { offset, length = Math.min(MAX_HEADER_BYTES, file.size - offset) } = chunk.bloomFilter!;
  const start = await file.read(offset, length);
  const reader = new ThriftReader(start);
  const header = reader.struct();
  // The algorithm, the hash and the compression each have one kind so far.
  if (![2, 3, 4].every((id) => header.struct(id)?.struct(1))) return undefined;
  const size = header.count(1, "a Bloom filter's size");
  if (size === 0 || size % BLOOM_BLOCK_BYTES !== 0 || size > MAX_BLOOM_BYTES) {
    throw damaged("a Bloom filter is invalid").with({ column: leaf.name, option: "bloom_filter_on_read" });
  }
  const end = reader.position + size;
  const bits = end <= length ? start.subarray(reader.position, end) : await file.read(offset + reader.position, size);
  const blocks = new Uint32Array(new Uint8Array(bits).buffer);
  const test: Test = (value) => {
    const hash = hashOf(leaf, value);
    return hash === undefined || sbbfContains(blocks, hash);
  };
  if (size <= MAX_KEPT_BYTES) kept.set(chunk, test);
  return test;
}

/** Every row group is probed for the same values, and hashing takes BigInts. */
const recentHashes = new WeakMap<Leaf, Map<Value, bigint | undefined>>();
const MAX_RECENT_HASHES = 256;

function hashOf(leaf: Leaf, value: Value): bigint | undefined {
  const hashes = recentHashes.get(leaf) ?? new Map<Value, bigint | undefined>();
  if (!hashes.has(value)) {
    if (hashes.size === MAX_RECENT_HASHES) hashes.clear();
    const bytes = storedForm(leaf, value);
    recentHashes.set(leaf, hashes.set(value, bytes && xxhash64(bytes)));
  }
  return hashes.get(value);
}

/** The bytes that a writer hashed; undefined unless the value has just one such form. */
function storedForm({ type, storedType, physical, width }: Leaf, value: Value): Uint8Array | undefined {
  if (typeof value === "string") return storedType ? uuidBytes(value) : encodeUtf8(value);
  if (value instanceof Uint8Array) return value;
  if (typeof value !== "number" && typeof value !== "bigint") return undefined;
  if (storedType) return littleEndian(BigInt(value) * MILLIS_PER_SECOND, width);
  if (type.kind === "float") {
    if (value === 0 || Number.isNaN(value) || type.bits === 16) return undefined;
    return new Uint8Array((type.bits === 32 ? Float32Array : Float64Array).of(value as number).buffer);
  }
  if (physical === "FIXED_LEN_BYTE_ARRAY") return littleEndian(value, width).reverse();
  // Writers have differed over the width at which they hash small integers.
  const isAmbiguous = (type.kind === "int" && type.bits < 32) || (type.kind === "date" && type.bits !== 8 * width);
  return !isAmbiguous && (physical === "INT32" || physical === "INT64") ? littleEndian(value, width) : undefined;
}

function littleEndian(value: Exact, width: number): Uint8Array {
  return Uint8Array.from({ length: width }, (_, i) => Number((BigInt(value) >> BigInt(8 * i)) & 0xffn));
}
