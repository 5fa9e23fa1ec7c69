// The one SQL type that holds a whole column of JavaScript values.
import { QuernError } from "../common/errors.ts";
import { isInstance } from "../common/realms.ts";
import {
  Binary,
  Bool,
  type DataType,
  field,
  Float64,
  Int64,
  listType,
  mapType,
  Null,
  structType,
  timestampType,
  UInt64,
  Utf8,
} from "../types/data_type.ts";
import { checkedDecimalType } from "../types/decimal.ts";
import { Decimal, wholeDigits } from "./decimal.ts";
import { describeKind, isList, isRecord } from "./from_js.ts";

/** How deep lists and objects may lie in one another. It also stops a value that holds itself. */
const MAX_DEPTH = 64;

type Family = "boolean" | "string" | "number" | "date" | "binary" | "map" | "list" | "struct";

/** Looks at values one by one, and then names their type. */
export class TypeSurvey {
  readonly #depth: number;
  #family: Family | undefined;
  #first: unknown;
  /** Of the items of lists, the keys and values of maps, or the members of structs. */
  readonly #parts: Map<string, TypeSurvey> = new Map();
  readonly #numbers: NumberSurvey = new NumberSurvey();

  constructor(depth: number = 0) {
    if (depth > MAX_DEPTH) throw new QuernError("resources", `A value is nested more than ${MAX_DEPTH} deep`);
    this.#depth = depth;
  }

  /** Throws if no type holds both this value and the earlier ones. */
  add(value: unknown): void {
    if (value === null || value === undefined) return;
    const family = familyOf(value);
    if (this.#family === undefined) [this.#family, this.#first] = [family, value];
    if (family !== this.#family) {
      throw new QuernError("data", `No type holds both ${describeKind(this.#first)} and ${describeKind(value)}`);
    }
    if (family === "number") this.#numbers.add(value as number | bigint | Decimal);
    if (family === "list") {
      for (const item of value as Iterable<unknown>) this.#part("item").add(item);
    }
    if (family === "struct") {
      for (const [name, member] of Object.entries(value)) this.#part(name).add(member);
    }
    if (family === "map") {
      for (const [key, item] of value as Map<unknown, unknown>) {
        this.#part("key").add(key);
        this.#part("item").add(item);
      }
    }
  }

  type(): DataType {
    const typeOf = (part: string): DataType => this.#parts.get(part)?.type() ?? Null;
    switch (this.#family) {
      case undefined:
        return Null;
      case "boolean":
        return Bool;
      case "string":
        return Utf8;
      case "number":
        return this.#numbers.type();
      case "date":
        return timestampType("ms", "UTC");
      case "binary":
        return Binary;
      case "map":
        return mapType(typeOf("key"), typeOf("item"));
      case "list":
        return listType(typeOf("item"));
      case "struct":
        return structType([...this.#parts.keys()].map((name) => field(name, typeOf(name))));
    }
  }

  #part(name: string): TypeSurvey {
    if (!this.#parts.has(name)) this.#parts.set(name, new TypeSurvey(this.#depth + 1));
    return this.#parts.get(name)!;
  }
}

function familyOf(value: unknown): Family {
  const kind = typeof value;
  if (kind === "boolean" || kind === "string" || kind === "number") return kind;
  if (kind === "bigint" || value instanceof Decimal) return "number";
  if (isInstance(value, Date)) return "date";
  if (isInstance(value, Uint8Array)) return "binary";
  if (isInstance(value, Map)) return "map";
  if (isList(value)) return "list";
  // Objects such as a RegExp or an ArrayBuffer keep their contents out of sight, and would become empty structs.
  if (isRecord(value) && Object.prototype.toString.call(value) === "[object Object]") return "struct";
  throw new QuernError("data", `No type holds ${describeKind(value)}`);
}

class NumberSurvey {
  #hasFloat: boolean = false;
  /** A value that a double would round. */
  #precise: bigint | Decimal | undefined;
  #min: number | bigint = 0;
  #max: number | bigint = 0;
  #scale: number | undefined;
  #wholeDigits: number = 0;

  add(value: number | bigint | Decimal): void {
    if (value instanceof Decimal) {
      this.#scale = Math.max(this.#scale ?? 0, value.scale);
      this.#wholeDigits = Math.max(this.#wholeDigits, wholeDigits(value));
      this.#precise = value;
    } else if (typeof value === "number" && (!Number.isSafeInteger(value) || Object.is(value, -0))) {
      this.#hasFloat = true;
    } else {
      if (value < this.#min) this.#min = value;
      if (value > this.#max) this.#max = value;
      if (typeof value === "bigint" && !Number.isSafeInteger(Number(value))) this.#precise = value;
    }
    if (this.#hasFloat && this.#precise !== undefined) {
      throw new QuernError("data", `No type holds both floats and the exact ${this.#precise}`);
    }
  }

  type(): DataType {
    if (this.#hasFloat) return Float64;
    const [min, max] = [BigInt(this.#min), BigInt(this.#max)];
    if (this.#scale === undefined && min >= -(2n ** 63n) && max < 2n ** 63n) return Int64;
    if (this.#scale === undefined && min === 0n && max < 2n ** 64n) return UInt64;
    const scale = this.#scale ?? 0;
    return checkedDecimalType(Math.max(this.#wholeDigits, String(-min).length, String(max).length) + scale, scale);
  }
}
