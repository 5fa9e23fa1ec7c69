// To have a function compared, add its form to a family, or a family to this list.
import type { Family, Form } from "../forms.ts";
import type { Kind } from "../kinds.ts";
import { AGGREGATES } from "./aggregates.ts";
import { DECIMALS } from "./decimals.ts";
import { EVERYDAY } from "./everyday.ts";
import { FLOATS } from "./floats.ts";
import { INTEGERS } from "./integers.ts";
import { JSON_TEXT } from "./json.ts";
import { NESTED } from "./nested.ts";
import { TEXT } from "./text.ts";
import { TIME } from "./time.ts";

const FAMILIES: readonly Family[] = [INTEGERS, AGGREGATES, DECIMALS, FLOATS, TEXT, TIME, JSON_TEXT, EVERYDAY, NESTED];

export function formsOf(role: keyof Family, kind: Kind): Form[] {
  return FAMILIES.flatMap((family) => family[role][kind] ?? []);
}
