// Casts. `convert_value.ts` says what each one means; the kernels do the common ones on whole arrays.
import { QuernError } from "../../common/errors.ts";
import { canCast } from "../../types/coercion.ts";
import { type DataType, sameType, valueType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import type { Value } from "../../types/value.ts";
import { heap, withScratch } from "../allocator.ts";
import { flatten } from "../take.ts";
import { valueAt, valuesOf, vectorOf } from "../values.ts";
import { constantVector, dictionaryVector, type FlatVector, type Vector } from "../vector.ts";
import { type CastOptions, checkedConverter, type FlatCast } from "./convert_value.ts";
import { isNested, nestedCast } from "./nested_kernels.ts";
import { numberCast } from "./number_kernels.ts";
import { textCast } from "./text_kernels.ts";

export type { CastOptions } from "./convert_value.ts";
export { numericCast } from "./numeric_forms.ts";

const STRICT: CastOptions = { lenient: false };

/** Casts vectors of one type to another. A constant stays one, and so does a dictionary where that saves work. */
export function castKernel(
  source: DataType,
  target: DataType,
  options: CastOptions = STRICT,
): (vector: Vector) => Vector {
  const [from, to] = castableTypes(source, target);
  if (changesNothing(from, to)) return (vector) => vector;
  if (from.kind === "null") return (vector) => constantVector(to, null, vector.length);
  const castFlat = flatCast(from, to, options);
  const castEntries = entriesCast(from, to, options);
  return (vector) => {
    if (vector.kind === "constant") {
      return constantVector(to, vector.length === 0 ? null : castValue(vector.value, from, to, options), vector.length);
    }
    if (vector.kind !== "dictionary") return castFlat(vector);
    const entries = castEntries(vector.entries, vector.length);
    return entries === undefined ? castFlat(flatten(vector)) : dictionaryVector(vector.codes, entries);
  };
}

/** Casts one value. */
export function castValue(value: Value, source: DataType, target: DataType, options: CastOptions = STRICT): Value {
  const [from, to] = castableTypes(source, target);
  if (value === null) return null;
  if (changesNothing(from, to)) return value;
  if (to.kind === "null" || !isNested(from, to)) return checkedConverter(from, to, options)(value);
  return withScratch(heap, () => valueAt(flatCast(from, to, options)(vectorOf(from, [value])), 0));
}

function castableTypes(from: DataType, to: DataType): [DataType, DataType] {
  if (!canCast(from, to)) throw new QuernError("plan", `Cannot cast ${typeName(from)} to ${typeName(to)}`);
  return [valueType(from), valueType(to)];
}

function changesNothing(from: DataType, to: DataType): boolean {
  if (from.kind !== to.kind) return false;
  return from.kind === "string" || from.kind === "binary" || sameType(from, to);
}

function flatCast(from: DataType, to: DataType, options: CastOptions): FlatCast {
  if (to.kind !== "null" && isNested(from, to)) return nestedCast(from, to, options, castKernel);
  const convert = checkedConverter(from, to, options);
  return numberCast(from, to, convert, options) ?? textCast(from, to, convert) ??
    ((vector) => vectorOf(to, valuesOf(vector).map(convert)));
}

/** Casts a dictionary's entries once for as long as they last. Undefined means that the rows should be cast instead. */
function entriesCast(
  from: DataType,
  to: DataType,
  options: CastOptions,
): (entries: FlatVector, rowCount: number) => FlatVector | undefined {
  const rowsSeen = new WeakMap<FlatVector, number>();
  const results = new WeakMap<FlatVector, FlatVector | undefined>();
  return (entries, rowCount) => {
    if (results.has(entries)) return results.get(entries);
    const rows = (rowsSeen.get(entries) ?? 0) + rowCount;
    rowsSeen.set(entries, rows);
    if (rows < entries.length) return undefined;
    try {
      results.set(entries, withScratch(heap, () => flatten(flatCast(from, to, options)(entries))));
    } catch (error) {
      if (!(error instanceof QuernError)) throw error;
      // The entry that failed may be one that no row uses.
      results.set(entries, undefined);
    }
    return results.get(entries);
  };
}
