// Cuts the parts of a scan further where they are too few to keep every thread busy.
import type { FilePart } from "../../formats/file_scan.ts";
import type { FileFormat } from "../../formats/format.ts";
import type { ScanRequest } from "../../plan/table_source.ts";

/** A piece repays its cost from this share of the rows that repay a thread's. */
const LEAST_PIECE_SHARE = 1 / 3;

/**
 * Parts of which none holds much more than one thread's share of the rows. Neighbouring pieces may each decompress the
 * same page, so nothing is cut unless a thread would otherwise be idle.
 */
export function shareParts(
  parts: readonly FilePart[],
  format: FileFormat,
  { settings, threadCount }: ScanRequest,
): readonly FilePart[] {
  const threshold = settings["execution.parallel_min_rows"];
  const total = parts.reduce((sum, { split }) => sum + split.rowCount, 0);
  if (total < threshold) return parts;
  const leastRows = Math.max(1, threshold * LEAST_PIECE_SHARE);
  const share = Math.ceil(Math.max(leastRows, total / threadCount));
  return parts.flatMap((part) => {
    const pieces: FilePart[] = [];
    let rest = part.split;
    while (rest.rowCount >= share + leastRows) {
      const halves = format.cut?.(rest, share);
      if (halves === undefined) break;
      pieces.push({ ...part, split: halves[0] });
      rest = halves[1];
    }
    return pieces.length === 0 ? [part] : [...pieces, { ...part, split: rest }];
  });
}
