// What all accumulators share: arrays with a slot for each group, and input with no NULLs left in it.
import { QuernError } from "../../common/errors.ts";
import type { Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { flatten, gatherInt32, nullsOf, rowsWhere, take, unionNulls } from "../../vector/take.ts";
import type { FlatVector, Nulls, Vector } from "../../vector/vector.ts";
import type { CallSite } from "../function.ts";

/** The array, or a copy at least twice as long, with room for `length` slots. New slots hold `initial`. */
export function grown<Slots extends Uint8Array | Int32Array | Float64Array>(
  slots: Slots,
  length: number,
  initial: number = 0,
): Slots {
  if (length <= slots.length) return slots;
  const larger = new (slots.constructor as new (length: number) => Slots)(Math.max(length, 2 * slots.length));
  larger.set(slots);
  if (!Object.is(initial, 0)) larger.fill(initial, slots.length);
  return larger;
}

/** Arguments and their groups. */
export interface Rows<Column extends Vector> {
  readonly columns: readonly Column[];
  readonly groups: Int32Array;
}

/** The rows in which no argument is NULL. Dropping the others takes no branch, and spares every later loop one. */
export function withoutNulls(args: readonly Vector[], groups: Int32Array, nulls: Nulls = anyNulls(args)): Rows<Vector> {
  if (nulls === null) return { columns: args, groups };
  const rows = rowsWhere(nulls, 0);
  return { columns: args.map((arg) => take(arg, rows)), groups: gatherInt32(groups, rows) };
}

/** As `withoutNulls`, with flat arguments. */
export function presentRows<Column extends FlatVector>(args: readonly Vector[], allGroups: Int32Array): Rows<Column> {
  const { columns, groups } = withoutNulls(args, allGroups);
  return { columns: columns.map((column) => flatten(column) as Column), groups };
}

/** A mask that is NULL where any argument is. */
export function anyNulls(args: readonly Vector[]): Nulls {
  return args.reduce<Nulls>((nulls, arg) => unionNulls(nulls, nullsOf(arg)), null);
}

/** A mask that is NULL where a slot is 0. */
export function nullsWhereZero(slots: Uint8Array): Nulls {
  if (!slots.includes(0)) return null;
  const nulls = scratch.uint8(slots.length);
  for (let i = 0; i < slots.length; i++) nulls[i] = Number(slots[i] === 0);
  return nulls;
}

/** The value of an argument that must be the same for all rows. `description` names it and its function. */
export function constantArgument(site: CallSite, position: number, description: string): Value {
  const { constant } = site.args[position];
  if (constant === undefined) throw new QuernError("plan", `The ${description} must be a constant`);
  return constant;
}
