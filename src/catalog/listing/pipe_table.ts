// A table over a pipe of CSV or JSON, whose rows are given as they come.
import { loadingAsNeeded } from "../../common/deferred.ts";
import { QuernError } from "../../common/errors.ts";
import { joinBytes } from "../../compression/codec.ts";
import type { FileFormat, FileSummary } from "../../formats/format.ts";
import { readPart } from "../../formats/read_part.ts";
import { isTextual, loadFormat } from "../../formats/registry.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { displayLocation } from "../../fs/mod.ts";
import type { BaseTable } from "../../plan/catalog.ts";
import { fieldOrder, uniqueKeysOf } from "../../plan/command.ts";
import type { ScanRequest, TableSource } from "../../plan/table_source.ts";
import { ALWAYS } from "../../types/condition.ts";
import type { Field } from "../../types/data_type.ts";
import { copyBatch } from "../../vector/concat.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import type { Batch } from "../../vector/vector.ts";
import type { ListingDefinition, ListingServices } from "./open_listing.ts";

const LINE_ENDS: readonly number[] = [0x0a, 0x0d];

/** The table, or undefined if there is no pipe at the definition's location. */
export async function openPipe(
  definition: ListingDefinition,
  services: ListingServices,
): Promise<BaseTable | undefined> {
  const { fileSystem, path } = await services.fileSystems.resolve(definition.locations[0], services.grants);
  const readBytes = await fileSystem.pipe?.(path);
  if (readBytes === undefined) return undefined;
  const file = displayLocation(path);
  const { fields, format: formatName } = definition;
  if (formatName === undefined || !isTextual(formatName)) throw refusal("must hold CSV or JSON", file);
  if (fields === undefined) throw refusal("cannot be sampled, so its columns must be declared", file);
  if (definition.partitionBy) throw refusal("cannot be partitioned", file);
  const format = await loadFormat(formatName);
  const options = await loadingAsNeeded(() => format.options(definition.options, services.settings));
  const { compression = "uncompressed" } = options as { compression?: string };
  if (compression !== "uncompressed") throw refusal("cannot be compressed; decompress it on its way in", file);
  let isBeingRead = false;

  const read = async function* ({ projection, settings, signal, counters }: ScanRequest): AsyncGenerator<Batch> {
    if (isBeingRead) throw new QuernError("execution", "A pipe can be read by only one scan at a time", { file });
    isBeingRead = true;
    const chunks = readBytes(signal)[Symbol.asyncIterator]();
    try {
      const head = await firstLines(chunks);
      if (head.length === 0) return;
      const pipe = pipeAsFile(path, head, chunks, signal);
      const summary = await inspectHead(format, pipe, head, options, fields);
      const wanted = projection.map((position) => fields[position]);
      const request = {
        columns: projection,
        fields: wanted,
        condition: ALWAYS,
        batchSize: settings["execution.batch_size"],
      };
      const open = (): Promise<ReadableFile> => Promise.resolve(pipe);
      const [split] = await format.split(summary, request, open, counters);
      const whole = { ...split, detail: { ...split.detail as object, step: null } };
      const sources = wanted.map((_, index) => ({ kind: "file", index } as const));
      const part = { format: formatName, file: pipe, request, split: whole, sources };
      for await (const { length, column } of readPart(open, part, wanted, counters, signal)) {
        yield withTemporaries(() => copyBatch({ length, columns: wanted.map((_, i) => column(i, null)) }));
      }
    } finally {
      isBeingRead = false;
      await chunks.return?.();
    }
  };

  const source: TableSource = {
    fields,
    order: definition.order?.map((key) => fieldOrder(key, fields)),
    uniqueKeys: uniqueKeysOf(definition.keys ?? [], fields),
    extent: "unbounded",
    statistics: () => ({}),
    scan: (request) => Promise.resolve({ kind: "stream", batches: read(request), file }),
  };
  return { kind: "table", source };
}

function refusal(problem: string, file: string): QuernError {
  return new QuernError("plan", `A pipe ${problem}`, { file });
}

/** What has come by the time that a line with text in it has ended. */
async function firstLines(chunks: AsyncIterator<Uint8Array>): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let hasText = false;
  for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
    parts.push(next.value);
    for (const byte of next.value) {
      if (!LINE_ENDS.includes(byte)) hasText = true;
      else if (hasText) return joinBytes(parts);
    }
  }
  return joinBytes(parts);
}

/** The dialect and the header are told from the whole lines that have come. */
function inspectHead(
  format: FileFormat,
  { path, version, signal, close }: ReadableFile,
  head: Uint8Array,
  options: unknown,
  fields: readonly Field[],
): Promise<FileSummary> {
  const size = head.findLastIndex((byte) => LINE_ENDS.includes(byte)) + 1 || head.length;
  const read = (offset: number, length: number): Promise<Uint8Array> =>
    Promise.resolve(head.subarray(offset, offset + length));
  return format.inspect({ path, version, signal, close, size, read }, options, fields);
}

function pipeAsFile(
  path: string,
  head: Uint8Array,
  rest: AsyncIterator<Uint8Array>,
  signal: AbortSignal,
): ReadableFile {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return {
    path,
    signal,
    size: Infinity,
    version: "",
    chunks: chunks(),
    read: () => Promise.reject(new QuernError("internal", "A pipe cannot be read by ranges")),
    close: () => Promise.resolve(),
  };
}
