// Recursive unions. Their columns have the seed's types, widened where the step's values would otherwise be cut.
import { finerUnit, unionType } from "../../types/common_type.ts";
import { countKind, type DataType, Float64, sameType, valueType } from "../../types/data_type.ts";
import { MAX_PRECISION } from "../../types/decimal.ts";
import { scaleOf } from "../../vector/cast/rescaling.ts";
import { newPlanKey } from "../copy_plan.ts";
import { type Column, columnExpr, newColumn } from "../expr.ts";
import type { Plan, ReferencePlan } from "../plan.ts";
import { withNoteOf } from "./detected_columns.ts";
import { castColumns, checkWidths, type SetOperationOptions } from "./set_operation.ts";
import { columnForm, withTextForm } from "./text_form.ts";
import { holding } from "./written_digits.ts";

/** A column whose type has changed this often is one that every step would widen further. */
const MAX_WIDENINGS = 3;

/**
 * The seed's rows and those that `makeStep` derives from them, given a way to read the rows last found. It is called
 * again whenever a column has to be widened.
 */
export function buildRecursive(
  name: string,
  seed: Plan,
  makeStep: (lastRows: () => ReferencePlan) => Plan,
  { all }: Pick<SetOperationOptions, "all">,
): Plan {
  const key = newPlanKey();
  const widenings = seed.schema.map(() => 0);
  let fields = seed.schema.map((column) => withTextForm(newColumn({ ...column, nullable: true }), columnForm(column)));
  while (true) {
    const step = makeStep(() => buildReference(key, name, fields));
    checkWidths([seed, step], "A recursive UNION");
    const widened = fields.map((field, i) => {
      const isText = valueType(step.schema[i].type).kind === "string";
      if (isText && field.note?.keepsText) return { ...field, type: step.schema[i].type, note: undefined };
      const type = widenings[i] < MAX_WIDENINGS ? widerType(field.type, step.schema[i].type) : undefined;
      if (type === undefined || sameType(type, field.type)) return field;
      // No number of places is enough for a float.
      widenings[i] = field.type.kind === "decimal" && type.kind === "float" ? MAX_WIDENINGS : widenings[i] + 1;
      return { ...field, type: widenings[i] < MAX_WIDENINGS ? type : settledType(seed.schema[i].type, type) };
    });
    if (widened.every((field, i) => field === fields[i])) {
      const [first, next] = [seed, step].map((input) => castColumns(input, fields));
      const schema = fields.map((field) => withTextForm(newColumn(field), columnForm(field)));
      return { kind: "recursive", key, name, seed: first, step: next, distinct: !all, schema };
    }
    fields = widened;
  }
}

/** Reads all the columns of the `with` or `recursive` node that has this key. */
export function buildReference(key: number, name: string, columns: readonly Column[]): ReferencePlan {
  const schema = columns.map((column) =>
    withNoteOf([columnExpr(column)], holding([columnExpr(column)], newColumn(column, { table: name })))
  );
  return { kind: "reference", key, name, schema, projection: columns.map((_, i) => i) };
}

/** A type for both, if a cast to `held` would cut values of `given`. A decimal gets all the room of its width. */
function widerType(held: DataType, given: DataType): DataType | undefined {
  const type = cutsValues(valueType(held), valueType(given)) ? unionType(held, given) : undefined;
  return type?.kind === "decimal" ? { ...type, precision: MAX_PRECISION[type.bits] } : type;
}

/** Whether the cast drops a part of a value. One that is out of range is an error, and so is not lost. */
function cutsValues(held: DataType, given: DataType): boolean {
  if (held.kind === "list" && given.kind === "list") return cutsValues(held.item.type, given.item.type);
  if (held.kind === "struct" && given.kind === "struct") {
    return held.fields.some(({ name, type }) =>
      given.fields.some((member) => member.name === name && cutsValues(type, member.type))
    );
  }
  switch (held.kind) {
    case "int":
    case "decimal":
      return given.kind === "float" || scaleOf(given) > scaleOf(held);
    case "float":
      return given.kind === "float" && given.bits > held.bits;
    case "date":
    case "timestamp":
      return given.kind === "timestamp" && (held.kind === "date" || finerUnit(held.unit, given.unit) !== held.unit);
    default:
      return countKind(held, "null") > 0;
  }
}

/** A product gains places at every step. They are rounded to those of a decimal seed, and otherwise kept in a float. */
function settledType(seed: DataType, widest: DataType): DataType {
  if (seed.kind === "decimal") return seed;
  return widest.kind === "decimal" ? Float64 : widest;
}
