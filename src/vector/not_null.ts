import { QuernError } from "../common/errors.ts";
import type { Field } from "../types/data_type.ts";
import { nullsOf } from "./take.ts";
import type { Batch } from "./vector.ts";

/** Refuses rows for `table` that have a NULL where its fields forbid one. */
export function checkNotNull({ columns }: Batch, fields: readonly Field[], table: string): void {
  const broken = fields.find(({ nullable }, i) => !nullable && nullsOf(columns[i])?.includes(1));
  if (broken) throw new QuernError("execution", `The column "${broken.name}" of "${table}" cannot be NULL`);
}
