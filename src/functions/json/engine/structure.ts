// The types that a document holds.
import { ARRAY, ENTRY_WORDS, kindAt, nodeAfter, OBJECT, type Tape } from "../../../formats/json/tape.ts";
import { Json } from "../../../types/data_type.ts";
import type { Vector } from "../../../vector/vector.ts";
import { mapDocuments } from "./documents.ts";
import { keyText } from "./nodes.ts";
import { type Append, textsOf } from "./texts.ts";
import { SQL_TYPES, typeCode } from "./type_names.ts";

/** A type's name, an array of the one structure that describes all its items, or an object's members. */
type Structure = string | [Structure] | Map<string, Structure>;

const NO_TYPE = "NULL";

/** Each holds the values of those before it. */
const NUMBER_TYPES = ["UBIGINT", "BIGINT", "DOUBLE"];

export function structure(texts: Vector): Vector {
  const append: Append = (tape, node, output) => output.appendText(print(widened(NO_TYPE, tape, node)));
  return mapDocuments([texts], ({ tape, roots }) => textsOf(tape, roots[0], Json, append));
}

/** Makes a structure describe one more value. */
function widened(known: Structure, tape: Tape, node: number): Structure {
  const { entries } = tape;
  const kind = kindAt(entries, node);
  if (kind !== ARRAY && kind !== OBJECT) return commonType(known, SQL_TYPES[typeCode(tape, node)]);
  const result: Structure = known !== NO_TYPE ? known : kind === ARRAY ? [NO_TYPE] : new Map();
  if (typeof result === "string" || Array.isArray(result) !== (kind === ARRAY)) return "JSON";
  for (let item = node + ENTRY_WORDS; item < nodeAfter(entries, node); item = nodeAfter(entries, item)) {
    if (Array.isArray(result)) {
      result[0] = widened(result[0], tape, item);
    } else {
      const key = keyText(tape, item);
      result.set(key, widened(result.get(key) ?? NO_TYPE, tape, item));
    }
  }
  return result;
}

function commonType(known: Structure, name: string): Structure {
  if (known === NO_TYPE || name === NO_TYPE || known === name) return known === NO_TYPE ? name : known;
  const ranks = [known, name].map((type) => NUMBER_TYPES.indexOf(type as string));
  return ranks.includes(-1) ? "JSON" : NUMBER_TYPES[Math.max(...ranks)];
}

function print(structure: Structure): string {
  if (typeof structure === "string") return `"${structure}"`;
  if (Array.isArray(structure)) return `[${print(structure[0])}]`;
  return `{${Array.from(structure, ([key, member]) => `${JSON.stringify(key)}:${print(member)}`).join()}}`;
}
