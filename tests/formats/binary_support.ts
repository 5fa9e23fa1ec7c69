// Writes and reads bytes straight through a `FileFormat`.
import assert from "node:assert/strict";
import { QuernError } from "../../src/common/errors.ts";
import { DEFAULT_SETTINGS } from "../../src/common/settings.ts";
import type { FileFormat, RawOptions } from "../../src/formats/format.ts";
import { MemoryFileSystem } from "../../src/fs/memory.ts";
import { joinBytes } from "../../src/compression/mod.ts";
import { ALWAYS } from "../../src/types/condition.ts";
import type { Field } from "../../src/types/data_type.ts";
import type { Value } from "../../src/types/value.ts";
import { valuesOf } from "../../src/vector/values.ts";
import type { Vector } from "../../src/vector/vector.ts";
import { below, type Random } from "../support/sample_values.ts";

export async function writeFile(
  format: FileFormat,
  fields: readonly Field[],
  batches: readonly (readonly Vector[])[],
  options: RawOptions = {},
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const sink = (bytes: Uint8Array) => Promise.resolve(void chunks.push(new Uint8Array(bytes)));
  const writer = await format.writer(sink, fields, format.options(options, DEFAULT_SETTINGS));
  for (const columns of batches) await writer.write({ length: columns[0].length, columns });
  await writer.finish();
  return joinBytes(chunks);
}

export async function readFile(format: FileFormat, bytes: Uint8Array, wanted?: number[], batchSize = 16) {
  const files = new MemoryFileSystem({ file: bytes });
  const file = await files.open((await files.stat("file"))!);
  const summary = await format.inspect(file, format.options({}, DEFAULT_SETTINGS));
  const positions = wanted ?? summary.fields.map((_, i) => i);
  const fields = positions.map((i) => summary.fields[i]);
  const request = { columns: positions, fields, condition: ALWAYS, batchSize };
  const counters = { bytesRead: 0, bytesPruned: 0, rowsPruned: 0 };
  const splits = await format.split(summary, request, () => Promise.resolve(file), counters);
  const columns = fields.map((): Value[] => []);
  for (const split of splits) {
    for await (const batch of format.read(file, structuredClone(split), request, counters)) {
      assert.ok(batch.length <= batchSize);
      columns.forEach((column, i) => valuesOf(batch.column(i, null)).forEach((value) => column.push(value)));
    }
  }
  return { fields, columns, counters, splitCount: splits.length };
}

/** Changes a few bytes at a time, and expects each copy to be read or refused clearly. Counts the refusals. */
export async function damageRepeatedly(format: FileFormat, bytes: Uint8Array, random: Random, rounds: number) {
  let refused = 0;
  for (let round = 0; round < rounds; round++) {
    const copy = bytes.slice();
    for (let i = below(random, 3); i >= 0; i--) copy[below(random, copy.length)] = below(random, 256);
    await readFile(format, copy).catch((error) => {
      if (!(error instanceof QuernError) || error.kind === "internal") throw error;
      refused++;
    });
  }
  return refused;
}
