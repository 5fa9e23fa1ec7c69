import assert from "node:assert/strict";
import { test } from "node:test";
import { integer, type Slots, structs, table, tables, text } from "../../src/formats/arrow/flat_writer.ts";
import { encodeMessage } from "../../src/formats/arrow/message.ts";
import { format } from "../../src/formats/arrow/mod.ts";
import { TYPE_TAGS, type TypeTag } from "../../src/formats/arrow/type_tags.ts";
import { joinBytes } from "../../src/compression/mod.ts";
import * as t from "../../src/types/data_type.ts";
import { fromArrowBatch } from "../../src/vector/arrow/mod.ts";
import { valuesOf, vectorOf } from "../../src/vector/values.ts";
import { arrow } from "../support/peer_libraries.ts";
import { seededRandom } from "../support/random.ts";
import { SAMPLE_TYPES, sampleValues, sampleVector } from "../support/sample_values.ts";
import { damageRepeatedly, readFile, writeFile } from "./binary_support.ts";

const FIELDS = SAMPLE_TYPES.map((type, i) => t.field(`c${i}`, type));

function sample(seed: number, lengths = [40, 0, 9]) {
  const random = seededRandom(seed);
  const parts = lengths.map((length) => FIELDS.map(({ type }) => sampleValues(random, type, length)));
  return {
    columns: FIELDS.map((_, i) => parts.flatMap((part) => part[i])),
    batches: parts.map((part) => part.map((values, i) => sampleVector(random, FIELDS[i].type, values))),
  };
}

test("every type survives a file and a stream, with each codec", async () => {
  const { columns, batches } = sample(1);
  for (const stream of [false, true]) {
    for (const compression of ["none", "lz4", "zstd"]) {
      const options = { stream, compression, viewTypes: true };
      const read = await readFile(format, await writeFile(format, FIELDS, batches, options));
      assert.deepEqual(read.fields, FIELDS);
      assert.deepEqual(read.columns, columns);
    }
  }
});

test("apache-arrow reads what is written, and what it writes is read", async () => {
  const { columns, batches } = sample(2);
  for (const stream of [false, true]) {
    const table = arrow.tableFromIPC(await writeFile(format, FIELDS, batches, { stream }));
    const converted = table.batches.map(fromArrowBatch) as ReturnType<typeof fromArrowBatch>[];
    assert.deepEqual(FIELDS.map((_, i) => converted.flatMap((batch) => valuesOf(batch.columns[i]))), columns);
    const theirs = arrow.tableFromArrays({ n: BigInt64Array.of(2n ** 60n, -1n), s: ["a", null], l: [[1.5], [2, 3]] });
    const read = await readFile(format, arrow.tableToIPC(theirs, stream ? "stream" : "file"));
    assert.deepEqual(read.columns, [[2n ** 60n, -1], ["a", null], [[1.5], [2, 3]]]);
  }
});

test("a file with no rows keeps its fields and their metadata", async () => {
  const fields = [{ ...t.field("a", t.Int32, false), metadata: new Map([["unit", "metre"]]) }, FIELDS.at(-1)!];
  const bytes = await writeFile(format, fields, []);
  assert.deepEqual((await readFile(format, bytes)).fields, fields);
  assert.equal(arrow.tableFromIPC(bytes).schema.fields[0].metadata.get("unit"), "metre");
});

test("only the wanted columns are fetched, and each split has the dictionaries that it needs", async () => {
  const fields = [t.field("n", t.Float64), t.field("label", { kind: "dictionary", key: t.Int8, value: t.Utf8 })];
  const labels = ["a", "b", "c"].map((label) => new Array(60_000).fill(label));
  const batches = labels.map((values) => [vectorOf(t.Float64, values.map(() => 1)), vectorOf(t.Utf8, values)]);
  for (const stream of [false, true]) {
    const bytes = await writeFile(format, fields, batches, { stream });
    const { columns, counters, splitCount } = await readFile(format, bytes, [1], 8192);
    assert.equal(columns[0].join(""), labels.flat().join(""));
    assert.equal(splitCount, 2);
    assert.ok(counters.bytesRead < bytes.length / 5);
  }
});

function fieldTable(tag: TypeTag, children: Slots[] = []): Slots {
  const details = tag === "Int" ? [integer(4, 32), integer(1, true)] : [];
  return [text(tag), integer(1, true), integer(1, TYPE_TAGS.indexOf(tag)), table(details), undefined, tables(children)];
}

/** A stream of one column without NULLs, whose buffers all hold 32-bit integers. */
function handMadeStream(field: Slots, lengths: number[], buffers: number[][]): Uint8Array {
  const body = new Int32Array(8 * buffers.length);
  buffers.forEach((values, i) => body.set(values, 8 * i));
  const header = [
    integer(8, lengths[0]),
    structs(8, lengths.map((length) => [length, 0])),
    structs(8, buffers.map((values, i) => [32 * i, 4 * values.length])),
  ];
  const schema = encodeMessage("schema", [undefined, tables([field])], 0);
  return joinBytes([schema, encodeMessage("batch", header, body.byteLength), new Uint8Array(body.buffer)]);
}

test("list views and run-end encoding are read into plain types", async () => {
  const int = fieldTable("Int");
  const views = handMadeStream(fieldTable("ListView", [int]), [3, 3], [[], [1, 0, 0], [2, 3, 0], [], [7, 8, 9]]);
  assert.deepEqual((await readFile(format, views)).columns, [[[8, 9], [7, 8, 9], []]]);
  const runs = handMadeStream(fieldTable("RunEndEncoded", [int, int]), [5, 2, 2], [[], [2, 5], [], [4, 6]]);
  const read = await readFile(format, runs);
  assert.deepEqual([read.fields[0].type, read.columns], [t.Int32, [[4, 4, 6, 6, 6]]]);
});

test("offsets outside their values, bad text and deep schemas are refused", async () => {
  const refuses = (bytes: Uint8Array, message: RegExp) =>
    assert.rejects(readFile(format, bytes), { kind: "data", message });
  await refuses(handMadeStream(fieldTable("Utf8"), [1], [[], [0, 5], [0]]), /offset lies outside/);
  await refuses(handMadeStream(fieldTable("Utf8"), [1], [[], [0, 1], [255]]), /not valid UTF-8/);
  await refuses(handMadeStream(fieldTable("Int"), [3], [[], [1, 2]]), /too short/);
  const deep = Array.from({ length: 70 }).reduce<Slots>((inner) => fieldTable("List", [inner]), fieldTable("Int"));
  await refuses(handMadeStream(deep, [0], []), /limits of 64 levels/);
  await refuses(new TextEncoder().encode("a,b\n1,2\n"), /not an Arrow IPC file/);
  await refuses(new Uint8Array(0), /not an Arrow IPC file/);
});

test("a truncated or damaged file is refused clearly", async () => {
  const { batches } = sample(3, [6]);
  for (const options of [{}, { stream: true, compression: "lz4" }]) {
    const bytes = await writeFile(format, FIELDS, batches, options);
    await assert.rejects(readFile(format, bytes.subarray(0, -30)), { kind: "data", message: /cut short/ });
    assert.ok(await damageRepeatedly(format, bytes, seededRandom(4), 60) > 0);
  }
});
