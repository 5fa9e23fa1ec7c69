// Searching the items of lists, or the keys of maps, for each row's own value.
import { type Ordering, orderingOf } from "../../types/ordering.ts";
import type { Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { flatten } from "../../vector/take.ts";
import { compareBytes } from "../../vector/utf8.ts";
import { valueAt } from "../../vector/values.ts";
import {
  type ConstantVector,
  constantVector,
  type FlatVector,
  type ListVector,
  type Vector,
} from "../../vector/vector.ts";
import type { RowFunction } from "../define_scalar.ts";
import type { CallSite } from "../function.ts";
import { isNullAt } from "../operands.ts";
import { firstItemType } from "./list_signature.ts";

/** The `prepare` of a function that compares the items of its first argument, whose ordering `call` gets first. */
export function comparingItems(call: (ordering: Ordering, ...args: never[]) => Value): (site: CallSite) => RowFunction {
  return ({ args }) => call.bind(undefined, orderingOf(firstItemType([args[0].type])));
}

/** For each row, the position in `items` of the first in its list's range that equals `wanted`, or else -1. */
export function findItems(lists: ListVector, items: Vector, wanted: Vector): Int32Array {
  const { starts, ends, length } = lists;
  if (items.kind === "dictionary" && wanted.kind === "constant" && items.entries.length <= items.length) {
    return findCodes(lists, items.codes, entriesEqualTo(items.entries, wanted));
  }
  const flatItems = flatten(items);
  const flatWanted = flatten(wanted);
  const equals = equality(flatItems, flatWanted);
  const found = scratch.int32(length).fill(-1);
  for (let row = 0; row < length; row++) {
    if (isNullAt(lists.nulls, row) || isNullAt(flatWanted.nulls, row)) continue;
    let item = starts[row];
    while (item < ends[row] && (isNullAt(flatItems.nulls, item) || !equals(item, row))) item++;
    if (item < ends[row]) found[row] = item;
  }
  return found;
}

function entriesEqualTo(entries: FlatVector, { type, value }: ConstantVector): Uint8Array {
  const isWanted = scratch.uint8(entries.length).fill(0);
  if (value === null) return isWanted;
  const equals = equality(entries, flatten(constantVector(type, value, 1)));
  for (let code = 0; code < entries.length; code++) {
    isWanted[code] = Number(!isNullAt(entries.nulls, code) && equals(code, 0));
  }
  return isWanted;
}

function findCodes({ starts, ends, nulls, length }: ListVector, codes: Int32Array, isWanted: Uint8Array): Int32Array {
  const found = scratch.int32(length);
  for (let row = 0; row < length; row++) {
    let item = starts[row];
    while (item < ends[row] && isWanted[codes[item]] === 0) item++;
    found[row] = item < ends[row] && !isNullAt(nulls, row) ? item : -1;
  }
  return found;
}

/** Tests row `i` of one vector against row `j` of another of the same type. It takes no account of NULLs. */
export function equality(a: FlatVector, b: FlatVector): (i: number, j: number) => boolean {
  if (a.kind === "number" && b.kind === "number") {
    return (i, j) => a.values[i] === b.values[j] || Object.is(a.values[i], b.values[j]);
  }
  if (a.kind === "bytes" && b.kind === "bytes") {
    return (i, j) =>
      a.ends[i] - a.starts[i] === b.ends[j] - b.starts[j] &&
      compareBytes(a.data, a.starts[i], a.ends[i], b.data, b.starts[j], b.ends[j]) === 0;
  }
  const { compare } = orderingOf(a.type);
  return (i, j) => compare(valueAt(a, i), valueAt(b, j)) === 0;
}
