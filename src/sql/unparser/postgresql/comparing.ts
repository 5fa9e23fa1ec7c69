// Where PostgreSQL's equality and order are Quern's.
import { type DataType, valueType } from "../../../types/data_type.ts";
import { typeName } from "../../../types/type_name.ts";
import { atLeast, ATOM, type Fragment, PRODUCT } from "../fragment.ts";
import { noForm, postgresType } from "./values.ts";

/** There, a month equals 30 days. */
export function checkEquality(given: DataType): void {
  const type = valueType(given);
  postgresType(type);
  if (type.kind === "interval") noForm("a comparison of intervals");
  if (type.kind === "list") checkEquality(type.item.type);
}

/** Quern orders text by code point, whatever the database's locale. */
export function sortable(value: Fragment, type: DataType): Fragment {
  checkEquality(type);
  const { kind } = valueType(type);
  if (kind === "list") noForm(`an order of ${typeName(type)}`);
  return kind === "string" ? { text: `${atLeast(ATOM, value)} COLLATE "C"`, precedence: PRODUCT } : value;
}
