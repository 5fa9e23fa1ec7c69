// Window functions that fetch a value from another row.
import type { Pausing } from "../../common/pausing.ts";
import { canCast, commonType } from "../../types/coercion.ts";
import { countKind, Int64, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { concat } from "../../vector/concat.ts";
import { nullsOf, rowsWhere, take, takeOrNull } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import type { Vector } from "../../vector/vector.ts";
import { constantArgument } from "../aggregate/groups.ts";
import { countsBefore, framesWithoutNulls, nthRows } from "../frames.ts";
import type { AggregateSite, Signature, WindowFunction, WindowRows } from "../function.ts";
import { signatureOf } from "../signature.ts";
import { ANY, BIGINT, firstType } from "../type_classes.ts";

/** Stands for a row outside the partition, whose value is the default. */
const OUTSIDE = -1;
/** Stands for the row at a NULL offset, whose value is NULL. */
const UNKNOWN = -2;

/** The row that each row's offset leads to, in `direction`. Rows that `skipped` marks are not counted. */
function shiftedRows(
  { length, partitions, args }: WindowRows,
  direction: number,
  skipped: Uint8Array | null,
): Int32Array {
  const offsets: Vector | undefined = args[1];
  const before = skipped && countsBefore(skipped, 0);
  const counted = skipped && rowsWhere(skipped, 0);
  const targets = scratch.int32(length);
  for (let partition = 0, row = 0; row < length; partition++) {
    const start = row;
    for (const end = partitions[partition + 1]; row < end; row++) {
      const offset = offsets === undefined ? 1 : valueAt(offsets, row);
      const step = direction * Number(offset);
      let target = row + step;
      if (before && counted && step !== 0) target = counted[step < 0 ? before[row] + step : before[row + 1] + step - 1];
      if (offset === null) targets[row] = UNKNOWN;
      else targets[row] = target >= start && target < end ? target : OUTSIDE;
    }
  }
  return targets;
}

function* shiftedValues(rows: WindowRows, site: AggregateSite, direction: number): Pausing<Vector> {
  const [values, , defaults] = rows.args;
  const targets = shiftedRows(rows, direction, site.ignoreNulls ? nullsOf(values) : null);
  yield;
  if (defaults === undefined) return takeOrNull(values, targets);
  const outside: number[] = [];
  targets.forEach((target, row) => {
    if (target === OUTSIDE) targets[row] = rows.length + outside.push(row) - 1;
  });
  yield;
  const withDefaults = concat([values, take(defaults, Int32Array.from(outside))]);
  yield;
  return takeOrNull(withDefaults, targets);
}

/** The default takes the value's type, unless that is, or holds, the type of an untyped NULL. */
const SHIFT_SIGNATURE: Signature = {
  forms: ["expr: Any, offset?: Integer, default?: Any"],
  parameterNames: ["expr", "offset", "default"],
  resolve(args) {
    const [value, offset, fallback] = args.map((arg) => valueType(arg.type));
    if (args.length < 1 || args.length > 3 || (offset && !BIGINT.coerce(offset))) return undefined;
    const returns = fallback && countKind(value, "null") > 0 ? commonType([fallback, value]) ?? value : value;
    if (fallback && !canCast(fallback, returns)) return undefined;
    return { args: [returns, Int64, returns].slice(0, args.length), returns };
  },
};

/** An example that shows a call's value for the middle of three rows. */
function middleOfThree(call: string, result: string): WindowFunction["examples"] {
  const rows = "(VALUES (10), (20), (30)) t(x)";
  return [{ sql: `SELECT ${call} OVER (ORDER BY x) FROM ${rows} ORDER BY x LIMIT 1 OFFSET 1`, result }];
}

function shift(name: string, side: string, direction: number, result: string): WindowFunction {
  return {
    kind: "window",
    name,
    doc: `The value \`offset\` rows ${side} this one, by default 1. Outside the partition it is \`default\`, or NULL.`,
    examples: middleOfThree(`${name}(x)`, result),
    signature: SHIFT_SIGNATURE,
    nullTreatment: true,
    evaluate: (rows, site) => shiftedValues(rows, site, direction),
  };
}

/** The row that `first_value`, `last_value` or `nth_value` fetches: from 1, or from the frame's end if negative. */
export function positionInFrame(name: string, site: AggregateSite): number {
  if (name !== "nth_value") return name.startsWith("first") ? 1 : -1;
  return Number(constantArgument(site, 1, "position given to nth_value") ?? 0);
}

function* nthOfFrames(rows: WindowRows, site: AggregateSite, name: string): Pausing<Vector> {
  const n = positionInFrame(name, site);
  const all = { values: rows.args[0], frames: yield* rows.frames() };
  yield;
  const { values, frames } = site.ignoreNulls ? framesWithoutNulls(all.values, all.frames) : all;
  const chosen = nthRows(frames, n);
  yield;
  return takeOrNull(values, chosen);
}

function edge(which: "first" | "last", result: string): WindowFunction {
  return {
    kind: "window",
    name: `${which}_value`,
    doc: `The value in the ${which} row of the frame.`,
    examples: middleOfThree(`${which}_value(x)`, result),
    signature: signatureOf({ args: { value: ANY }, returns: firstType }),
    nullTreatment: true,
    evaluate: (rows, site) => nthOfFrames(rows, site, `${which}_value`),
  };
}

const nthValue: WindowFunction = {
  kind: "window",
  name: "nth_value",
  doc: "The value in row `n` of the frame, counted from 1, or from the end if `n` is negative.",
  examples: middleOfThree("nth_value(x, 2)", "20"),
  signature: signatureOf({ args: { value: ANY, n: BIGINT }, returns: firstType }),
  nullTreatment: true,
  evaluate: (rows, site) => nthOfFrames(rows, site, "nth_value"),
};

export const NAVIGATION_FUNCTIONS: readonly WindowFunction[] = [
  shift("lag", "before", -1, "10"),
  shift("lead", "after", 1, "30"),
  edge("first", "10"),
  edge("last", "20"),
  nthValue,
];
