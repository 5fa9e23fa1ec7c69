// Cutting a text file into byte ranges for threads. Readers move the cuts to record boundaries themselves, so that
// planning reads nothing. Two neighbours find the same boundary, since they look at the same bytes.
import type { ByteRange } from "../../fs/byte_range.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import type { Split } from "../format.ts";
import { openText, type Storage } from "./storage.ts";

/** The text between two cuts. */
export const SPLIT_BYTES = 2 ** 23;

/** How far past a cut a boundary is looked for. Without one there, the split before reads on. */
const PROBE_BYTES = 2 ** 16;

/** A split before its ends are moved to boundaries. Plain data. */
export interface Cuts {
  readonly from: number;
  /** The distance to the next cut; null if the file is read whole. */
  readonly step: number | null;
}

/** A position in `probe` at which a record begins, if one can be told. */
export type BoundaryFinder = (probe: Uint8Array) => number | undefined;

/** Splits of `step` bytes each, or one for the whole file. Each carries `layout`. */
export function byteSplits<Layout>(
  layout: Layout,
  fileSize: number,
  rowCount: number,
  step: number | null,
): Split<Cuts & { readonly layout: Layout }>[] {
  const count = step === null ? 1 : Math.max(1, Math.ceil(fileSize / step));
  return Array.from({ length: count }, (_, i) => {
    const from = i * (step ?? 0);
    const byteCount = Math.min(step ?? fileSize, fileSize - from);
    return { rowCount: Math.ceil(rowCount * byteCount / (fileSize || 1)), byteCount, detail: { layout, from, step } };
  });
}

/** A split's own bytes, and those after them in which it looks for its end. */
export function splitBytes(
  file: ReadableFile,
  { detail }: Split<Cuts & { layout: { storage: Storage } }>,
): ByteRange[] {
  const { from, step, layout } = detail;
  return [{ offset: from, length: step === null ? file.size : step + PROBE_BYTES + layout.storage.markSize }];
}

/** The records that belong to a split, if any do. The file's first record is at `dataStart`. */
export async function splitRange(
  file: ReadableFile,
  storage: Storage,
  dataStart: number,
  { from, step }: Cuts,
  findBoundary: BoundaryFinder,
): Promise<{ readonly start: number; readonly end: number } | undefined> {
  const boundaryAfter = async (cut: number): Promise<number | undefined> => {
    if (cut < dataStart) return undefined;
    const probe = new Uint8Array(Math.min(PROBE_BYTES, step!));
    const size = await openText(file, storage, cut, cut + probe.length).read(probe);
    const boundary = findBoundary(probe.subarray(0, size));
    return boundary === undefined ? undefined : cut + boundary;
  };
  const start = from === 0 ? dataStart : await boundaryAfter(from);
  if (start === undefined) return undefined;
  for (let cut = from + (step ?? Infinity); cut < file.size; cut += step!) {
    const end = await boundaryAfter(cut);
    if (end !== undefined) return { start, end };
  }
  return { start, end: Infinity };
}

/** How many times its stored size compressed text is taken to be, for estimates. */
const USUAL_COMPRESSION_RATIO = 4;

/** The rows in a file whose first `sampledBytes` of text hold `sampledRows`. */
export function estimateRows(file: ReadableFile, storage: Storage, sampledRows: number, sampledBytes: number): number {
  const textBytes = file.size * (storage.compression === "uncompressed" ? 1 : USUAL_COMPRESSION_RATIO);
  return Math.max(sampledRows, Math.round(sampledRows * textBytes / Math.max(1, sampledBytes)));
}
