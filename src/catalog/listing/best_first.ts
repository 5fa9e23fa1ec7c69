// Orders the parts of a scan for a top-k, so that the cutoff which the first ones set rules out most of the others.
import type { FilePart } from "../../formats/file_scan.ts";
import type { TopKey } from "../../plan/table_source.ts";
import type { ColumnBounds } from "../../types/condition.ts";
import { compareValues, type Value } from "../../types/value.ts";

/** A value that none within the bounds comes before. Undefined if they do not tell. */
export function bestValue(bounds: ColumnBounds, { descending, nullsFirst }: TopKey): Value | undefined {
  if (nullsFirst && !bounds.hasNoNulls) return undefined;
  if (bounds.hasOnlyNulls) return null;
  return (descending ? bounds.max : bounds.min) ?? undefined;
}

/** Parts of which nothing is known have to be read, and so come first. */
export function bestFirst(parts: readonly FilePart[], { descending }: TopKey): FilePart[] {
  const direction = descending ? -1 : 1;
  const bounded = parts.filter(({ best }) => best !== undefined)
    .sort((a, b) => direction * compareValues(a.best!, b.best!, !descending));
  return [...parts.filter(({ best }) => best === undefined), ...bounded];
}
