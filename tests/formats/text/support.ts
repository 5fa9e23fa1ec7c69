// Drives the text formats directly, on files in memory.
import assert from "node:assert/strict";
import { loadingAsNeeded } from "../../../src/common/deferred.ts";
import { located, QuernError } from "../../../src/common/errors.ts";
import { DEFAULT_SETTINGS } from "../../../src/common/settings.ts";
import { joinBytes } from "../../../src/compression/mod.ts";
import { loadFormat } from "../../../src/formats/registry.ts";
import { byteSplits } from "../../../src/formats/text/byte_splits.ts";
import { MemoryFileSystem } from "../../../src/fs/memory.ts";
import { field } from "../../../src/types/data_type.ts";
import { displayValue } from "../../../src/types/display.ts";
import { parseTypeName } from "../../../src/types/parse_type_name.ts";
import { typeName } from "../../../src/types/type_name.ts";
import { valuesOf, vectorOf } from "../../../src/vector/values.ts";
import { seededRandom } from "../../support/random.ts";
import { below, pick } from "../../support/sample_values.ts";

/** Fields from `{ name: "Int64" }`. */
export function fieldsOf(types) {
  return Object.entries(types).map(([name, type]) => field(name, parseTypeName(type)));
}

/** Reads a whole file. `step` cuts it into splits of that many bytes; `declared` gives its fields; a large
 * `mergeGap` makes it seem remote. */
export async function readText(name, contents, options = {}, { declared, step, mergeGap, batchSize = 8192 } = {}) {
  const format = await loadFormat(name);
  const files = new MemoryFileSystem({ file: contents });
  const file = { ...await files.open(await files.stat("file")), mergeGap };
  const counters = { bytesRead: 0, bytesPruned: 0, rowsPruned: 0 };
  try {
    const checked = await loadingAsNeeded(() => format.options(options, DEFAULT_SETTINGS));
    const summary = await format.inspect(file, checked, declared);
    const { fields } = summary;
    const request = { columns: fields.map((_, i) => i), fields, batchSize };
    let splits = await format.split(summary, request, () => file, counters);
    if (step && splits[0].detail.step) splits = byteSplits(splits[0].detail.layout, file.size, 0, step);
    const rows = [];
    let splitsWithRows = 0;
    for (const split of splits) {
      const before = rows.length;
      for await (const batch of format.read(file, split, request, counters)) {
        const columns = fields.map((_, i) => valuesOf(batch.column(i, null)));
        for (let row = 0; row < batch.length; row++) rows.push(columns.map((column) => column[row]));
      }
      if (rows.length > before) splitsWithRows++;
    }
    return {
      names: fields.map(({ name }) => name),
      types: fields.map(({ type }) => typeName(type)),
      rows,
      splitsWithRows,
      /** Each row's cells as they print, between bars. */
      get lines() {
        return rows.map((row) => row.map((value, i) => displayValue(value, fields[i].type)).join("|"));
      },
    };
  } catch (error) {
    throw await located(error);
  }
}

export async function writeText(name, fields, rows, options = {}) {
  const format = await loadFormat(name);
  const pieces = [];
  const sink = (bytes) => Promise.resolve(void pieces.push(bytes.slice()));
  const writer = await format.writer(sink, fields, format.options(options, DEFAULT_SETTINGS));
  const columns = fields.map(({ type }, i) => vectorOf(type, rows.map((row) => row[i])));
  await writer.write({ length: rows.length, columns });
  await writer.finish();
  return joinBytes(pieces);
}

/** Asserts that reading fails with a `QuernError` that has these properties, and by default the kind `data`. */
export async function assertRefused(reading, expected) {
  await assert.rejects(reading, QuernError);
  await assert.rejects(reading, { kind: "data", ...expected });
}

/** A copy with a few bytes changed, dropped, repeated or put in from `alphabet`, or with its end cut off. */
export function mutate(bytes, alphabet, random) {
  let result = [...bytes];
  for (let edits = 1 + random.below(4); edits > 0; edits--) {
    const at = random.below(result.length + 1);
    const choice = random.below(10);
    if (choice < 4) result.splice(at, random.below(2), alphabet.charCodeAt(random.below(alphabet.length)));
    else if (choice < 6) result.splice(at, 1 + random.below(6));
    else if (choice < 8) result.splice(at, 0, ...result.slice(random.below(at + 1), at).slice(0, 40));
    else if (choice < 9) result[at] = random.below(256);
    else result = result.slice(0, at);
  }
  return Uint8Array.from(result);
}

export function seeded(seed) {
  const next = seededRandom(seed);
  return { next, below: (limit) => below(next, limit), pick: (items) => pick(next, items) };
}
