// Where PostgreSQL's order is Quern's.
import { type DataType, valueType } from "../../../types/data_type.ts";
import { typeName } from "../../../types/type_name.ts";
import { atLeast, ATOM, type Fragment, PRODUCT } from "../fragment.ts";
import { noForm, postgresType } from "./values.ts";

/** Quern orders text by code point, whatever the database's locale. */
export function sortable(value: Fragment, type: DataType): Fragment {
  postgresType(type);
  const { kind } = valueType(type);
  if (kind === "list") noForm(`an order of ${typeName(type)}`);
  return kind === "string" ? { text: `${atLeast(ATOM, value)} COLLATE "C"`, precedence: PRODUCT } : value;
}

/** Text for a function of letter case. The collation of `sortable` sticks to a result, and knows only ASCII's cases. */
export function inLocale(value: Fragment): Fragment {
  if (!value.text.includes(' COLLATE "C"')) return value;
  return { text: `${atLeast(ATOM, value)} COLLATE "default"`, precedence: PRODUCT };
}
