// Chooses types from the values that a sample has at each place. Where kinds of value mix, the place is JSON text.
import {
  Bool,
  type DataType,
  Date32,
  decimalType,
  type Field,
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
} from "../../types/data_type.ts";
import { parseMoment } from "../../types/temporal_text.ts";
import { exactRange } from "../../types/value.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import { isBeyondDoubles, MAX_SCALAR_LENGTH } from "../text/cell_value.ts";
import { plainInteger } from "../text/plain_cells.ts";
import { inferredUnit, isWithinNanoseconds } from "../text/spelling.ts";
import { KeyTable } from "./keys.ts";
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  firstItem,
  JsonFault,
  LETTER_F,
  LETTER_N,
  LETTER_T,
  nextItem,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  skipColon,
  skipValue,
} from "./scanner.ts";

/** Objects within a record that have more keys among them than this are a map, not a struct. */
const MAX_STRUCT_MEMBERS = 1000;
const MAX_COLUMNS = 100_000;

type Kind = "boolean" | "number" | "string" | "array" | "object";

/** The strings that stand for the floats that JSON lacks. */
export function isFloatWord(bytes: Uint8Array, start: number, end: number): boolean {
  const length = end - start;
  return (length === 5 || length === 10 || length === 11) && /^"(NaN|-?Infinity)"$/.test(decodeUtf8(bytes, start, end));
}

/** What all places of a file share. */
export interface Sampling {
  readonly detectsDates: boolean;
  /** Its `offset` is that of the bytes being sampled. */
  readonly window: { readonly offset: number };
}

/** A string at its offset in the file's text. */
export interface Stray {
  readonly text: string;
  readonly offset: number;
}

const MAX_STRAY_BYTES = 100;

/** What the values at one place have shown so far. */
export class Evidence {
  readonly #kinds: Set<Kind> = new Set();
  readonly #members: Map<string, Evidence> = new Map();
  readonly #isRecord: boolean;
  readonly #sampling: Sampling;
  #firstString: Stray | undefined;
  #mayBeDates: boolean;
  /** The most digits in a fraction of a second; -1 while no date has a time of day. */
  #fractionDigits: number = -1;
  #isWithinNanoseconds: boolean = true;
  #keys: KeyTable<Evidence | undefined> | undefined;
  #items: Evidence | undefined;
  #hasFraction: boolean = false;
  #hasFloatWord: boolean = false;
  #isBeyondDoubles: boolean = false;
  #least: bigint = 0n;
  #greatest: bigint = 0n;

  constructor(sampling: Sampling, isRecord: boolean = false) {
    this.#sampling = sampling;
    this.#mayBeDates = sampling.detectsDates;
    this.#isRecord = isRecord;
  }

  /** Takes in a value that has been checked, and returns the position after it. */
  add(bytes: Uint8Array, at: number): number {
    const first = bytes[at];
    if (first === OPEN_BRACE) return this.#addObject(bytes, at);
    if (first === OPEN_BRACKET) return this.#addArray(bytes, at);
    const end = skipValue(bytes, at, 0);
    if (first === QUOTE && isFloatWord(bytes, at, end)) this.#hasFloatWord = true;
    else if (first === QUOTE || end - at > MAX_SCALAR_LENGTH) this.#addString(bytes, at, end);
    else if (first === LETTER_T || first === LETTER_F) this.#kinds.add("boolean");
    else if (first !== LETTER_N) this.#addNumber(bytes, at, end);
    return end;
  }

  /** `isWhole` says that the sample is all of the file. If not, a place with only nulls is text, to be safe. */
  fields(isWhole: boolean): Field[] {
    return Array.from(this.#members, ([name, member]) => field(name, member.#type(isWhole)));
  }

  /** For each field that has numbers and strings, the first of the strings. */
  strays(): (Stray | undefined)[] {
    return Array.from(
      this.#members.values(),
      (member) => member.#kinds.has("number") ? member.#firstString : undefined,
    );
  }

  #type(isWhole: boolean): DataType {
    const [kind, otherKind] = this.#kinds;
    if (otherKind !== undefined || (this.#hasFloatWord && kind !== "number")) return Utf8;
    switch (kind) {
      case "boolean":
        return Bool;
      case "number":
        return this.#numberType();
      case "array":
        return listType(this.#items!.#type(isWhole));
      case "object":
        return this.#members.size > MAX_STRUCT_MEMBERS ? mapType(Utf8, Utf8) : structType(this.fields(isWhole));
      case "string":
        return this.#mayBeDates ? this.#dateType(isWhole) : Utf8;
      default:
        return isWhole ? Null : Utf8;
    }
  }

  #dateType(isWhole: boolean): DataType {
    if (this.#fractionDigits < 0) return Date32;
    const unit = inferredUnit(this.#fractionDigits, isWhole);
    return unit === undefined || (unit === "ns" && !this.#isWithinNanoseconds) ? Utf8 : timestampType(unit);
  }

  #addString(bytes: Uint8Array, start: number, end: number): void {
    this.#kinds.add("string");
    this.#firstString ??= {
      text: decodeUtf8(bytes, start + 1, Math.min(end - 1, start + MAX_STRAY_BYTES)),
      offset: this.#sampling.window.offset + start,
    };
    if (!this.#mayBeDates) return;
    const text = end - start > MAX_SCALAR_LENGTH ? "" : decodeUtf8(bytes, start + 1, end - 1);
    this.#mayBeDates = /^\d{4}-\d\d-\d\d/.test(text) && parseMoment(text) !== undefined;
    this.#isWithinNanoseconds &&= isWithinNanoseconds(text);
    if (text.length > 10) this.#fractionDigits = Math.max(this.#fractionDigits, /\.(\d+)/.exec(text)?.[1].length ?? 0);
  }

  #numberType(): DataType {
    if (this.#hasFraction || this.#hasFloatWord) return this.#isBeyondDoubles ? Utf8 : Float64;
    const holdsAll = (type: DataType): boolean => {
      const [min, max] = exactRange(type);
      return this.#least >= min && this.#greatest <= max;
    };
    return [Int64, UInt64, decimalType(38, 0), decimalType(76, 0)].find(holdsAll) ?? Utf8;
  }

  #addNumber(bytes: Uint8Array, start: number, end: number): void {
    this.#kinds.add("number");
    const small = plainInteger(bytes, start, end);
    if (small < 0 && this.#least === 0n) this.#least = -1n;
    if (!Number.isNaN(small)) return;
    const text = decodeUtf8(bytes, start, end);
    if (!/^-?\d+$/.test(text)) {
      this.#hasFraction = true;
      this.#isBeyondDoubles ||= /\d/.test(text) && !Number.isFinite(Number(text));
      return;
    }
    const value = BigInt(text);
    if (value < this.#least) this.#least = value;
    if (value > this.#greatest) this.#greatest = value;
    this.#isBeyondDoubles ||= isBeyondDoubles(text);
  }

  #addArray(bytes: Uint8Array, at: number): number {
    this.#kinds.add("array");
    const items = this.#items ??= new Evidence(this.#sampling);
    for (at = firstItem(bytes, at, CLOSE_BRACKET); at >= 0; at = nextItem(bytes, at, CLOSE_BRACKET)) {
      at = items.add(bytes, at);
    }
    return ~at;
  }

  #addObject(bytes: Uint8Array, at: number): number {
    this.#kinds.add("object");
    const keys = this.#keys ??= new KeyTable((name, keyAt) => this.#member(name, keyAt));
    let previous = keys.opening;
    for (at = firstItem(bytes, at, CLOSE_BRACE); at >= 0; at = nextItem(bytes, at, CLOSE_BRACE)) {
      const key = previous = keys.match(bytes, at, previous);
      at = skipColon(bytes, at + key.length);
      at = key.target ? key.target.add(bytes, at) : skipValue(bytes, at, 0);
    }
    return ~at;
  }

  #member(name: string, at: number): Evidence | undefined {
    if (!this.#isRecord && this.#members.size > MAX_STRUCT_MEMBERS) return undefined;
    if (!this.#members.has(name)) this.#members.set(name, new Evidence(this.#sampling));
    if (this.#members.size <= MAX_COLUMNS) return this.#members.get(name);
    throw new JsonFault(at, `The records have more than the limit of ${MAX_COLUMNS} different keys`);
  }
}
