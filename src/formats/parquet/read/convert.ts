// From physical values, already labelled with their logical type, to the layout and meaning of that type.
import { QuernError } from "../../../common/errors.ts";
import type { DataType, TimeUnit, TypeOf } from "../../../types/data_type.ts";
import { float16FromBits } from "../../../types/float.ts";
import { exact, type Value } from "../../../types/value.ts";
import { scratch } from "../../../vector/allocator.ts";
import { castKernel } from "../../../vector/cast/mod.ts";
import { flatten } from "../../../vector/take.ts";
import { vectorOf } from "../../../vector/values.ts";
import {
  type BytesVector,
  type FlatVector,
  type NumberVector,
  numberVector,
  type WideVector,
  wideVector,
} from "../../../vector/vector.ts";
import { exactVector, narrow, widen, wordsFor } from "../../../vector/wide.ts";
import { uuidsAsText } from "../../uuid.ts";
import type { Leaf } from "../column_tree.ts";
import { damaged } from "../damaged.ts";
import type { PageBytes } from "./page_memory.ts";
import { checkUtf8 } from "./utf8_check.ts";

const MILLIS_PER_DAY = 86_400_000;

/** From a leaf's `storedType` to its `type`. */
export function fromStoredType(stored: FlatVector, type: DataType): FlatVector {
  return stored.kind === "bytes" ? uuidsAsText(stored, type) : flatten(castKernel(stored.type, type)(stored));
}

export function fromInt32(vector: FlatVector): FlatVector {
  const { type, values, bound } = vector as NumberVector;
  if (type.kind === "date" && type.bits === 64) {
    return vectorOf(type, Array.from(values, (days) => exact(BigInt(days) * BigInt(MILLIS_PER_DAY))));
  }
  if (type.kind !== "int" || (type.signed && bound <= 2 ** (type.bits - 1))) return vector;
  // Unsigned values are stored by their bits, and writers differ over how they extend the narrow ones.
  const unused = 32 - type.bits;
  const wrapped = scratch.float64(values.length);
  if (type.signed) {
    for (let i = 0; i < values.length; i++) wrapped[i] = (values[i] << unused) >> unused;
  } else for (let i = 0; i < values.length; i++) wrapped[i] = (values[i] << unused) >>> unused;
  return exactVector(type, wrapped, null);
}

export function fromInt64(vector: FlatVector): FlatVector {
  const { type } = vector;
  if (type.kind !== "int" || type.signed) return vector;
  if (vector.kind === "number" && !hasNegative(vector.values)) return vector;
  const wide = widen(vector as NumberVector | WideVector, 4);
  for (let at = 0; at < wide.values.length; at += 4) wide.values[at + 2] = wide.values[at + 3] = 0;
  return wide;
}

function hasNegative(values: Int32Array | Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] < 0) return true;
  return false;
}

export function fromBytes({ type }: Leaf, vector: BytesVector, page: PageBytes): FlatVector {
  const { view } = page;
  switch (type.kind) {
    case "string":
      checkUtf8(vector, page);
      return vector;
    case "decimal":
      return decimals(type, vector, view);
    case "float":
      return numberVector(type, Float64Array.from(vector.starts, (at) => float16FromBits(view.getUint16(at, true))));
    case "interval":
      return vectorOf(type, Array.from(vector.starts, (at) => interval(type, view, at)));
    case "timestamp":
      return int96Timestamps(type, vector.starts, view);
    default:
      return vector;
  }
}

/** Big-endian two's complement of any length. */
function decimals(type: DataType, { data, starts, ends }: BytesVector, view: DataView): FlatVector {
  const words = wordsFor(type);
  const values = scratch.int32(words * starts.length);
  for (let row = 0; row < starts.length; row++) {
    const start = starts[row];
    let end = ends[row];
    const sign = end > start ? view.getInt8(start) >> 7 : 0;
    let to = row * words;
    for (; to < (row + 1) * words && end - start >= 4; to++) values[to] = view.getInt32(end -= 4);
    for (; to < (row + 1) * words; to++) {
      values[to] = end === start ? sign : view.getInt32(start) >> (32 - 8 * (end - start));
      end = start;
    }
    let fits = values[(row + 1) * words - 1] >> 31 === sign;
    while (end > start) fits = data[--end] === (sign & 0xff) && fits;
    if (!fits) throw damaged("a decimal is too large for its precision");
  }
  return narrow(wideVector(type, words, values));
}

/** The specification has the three parts unsigned. Arrow's writers store negative ones all the same. */
function interval({ unit }: TypeOf<"interval">, view: DataView, at: number): Value {
  const millis = unit === "dayTime" ? view.getInt32(at + 8, true) : view.getUint32(at + 8, true);
  return [view.getInt32(at, true), view.getInt32(at + 4, true), millis * 1e6];
}

const JULIAN_DAY_OF_1970 = 2_440_588;
const NANOS_PER_DAY = 86_400e9;
const NANOS_PER_TICK: Readonly<Record<TimeUnit, number>> = { s: 1e9, ms: 1e6, us: 1e3, ns: 1 };

/** INT96 is the nanoseconds of the day in eight bytes, then the Julian day in four. */
function int96Timestamps(type: TypeOf<"timestamp">, starts: Int32Array, view: DataView): FlatVector {
  const nanosPerTick = NANOS_PER_TICK[type.unit];
  const ticksPerDay = NANOS_PER_DAY / nanosPerTick;
  const words = scratch.int32(2 * starts.length);
  for (let row = 0; row < starts.length; row++) {
    const at = starts[row];
    const days = view.getInt32(at + 8, true) - JULIAN_DAY_OF_1970;
    const ticks = Math.trunc((view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true)) / nanosPerTick);
    // The double is off by far less than 2^31, so with the exact low word it gives the exact high word.
    const approximate = days * ticksPerDay + ticks;
    const low = (Math.imul(days, ticksPerDay) + ticks) >>> 0;
    const high = Math.round((approximate - low) / 2 ** 32);
    if (high !== (high | 0)) throw int96OutOfRange(type.unit);
    words[2 * row] = low;
    words[2 * row + 1] = high;
  }
  return narrow(wideVector(type, 2, words));
}

function int96OutOfRange(unit: TimeUnit): QuernError {
  return new QuernError("data", `An INT96 timestamp is outside the range of Timestamp(${unit})`, {
    option: "execution.parquet.coerce_int96",
    hint: "Read it in a coarser unit: SET execution.parquet.coerce_int96 = 'ms' before registering the table.",
  });
}
