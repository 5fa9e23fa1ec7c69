// What a table provider declares of the order and the end of its rows.
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import type { Settings } from "../common/settings.ts";
import { nullsFirstByDefault } from "../plan/builder/sort.ts";
import type { FieldOrder } from "../plan/catalog.ts";
import { fieldOrder } from "../plan/command.ts";
import type { TableSource } from "../plan/table_source.ts";
import type { Field } from "../types/data_type.ts";
import type { TableProvider } from "./table_provider.ts";

export function orderOf({ sortedBy = [] }: TableProvider, fields: readonly Field[], settings: Settings): FieldOrder[] {
  if (!Array.isArray(sortedBy)) throw badOrder();
  return sortedBy.map((given) => {
    const key = typeof given === "string" ? { column: given } : given;
    if (typeof key?.column !== "string") throw badOrder();
    checkOptionNames(key, ["column", "descending", "nullsFirst"]);
    const { column, descending = false, nullsFirst = nullsFirstByDefault(descending, settings) } = key;
    if (typeof descending !== "boolean" || typeof nullsFirst !== "boolean") throw badOrder();
    return fieldOrder({ column, descending, nullsFirst }, fields);
  });
}

function badOrder(): QuernError {
  const reason = "sortedBy must be a list of column names, or of objects with column, descending and nullsFirst";
  return new QuernError("config", reason, { option: "sortedBy" });
}

/** Sorted rows are often a feed, so unless the provider says otherwise, plans allow for their having no end. */
export function extentOf({ sortedBy = [], unbounded }: TableProvider): TableSource["extent"] {
  if (unbounded === undefined) return sortedBy.length > 0 ? "unknown" : undefined;
  if (typeof unbounded === "boolean") return unbounded ? "unbounded" : undefined;
  throw new QuernError("config", "unbounded must be true or false", { option: "unbounded" });
}
