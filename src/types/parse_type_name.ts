import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import * as types from "./data_type.ts";
import type { DataType, Field, ListVariant, TimeUnit, TypeOf } from "./data_type.ts";
import { checkedDecimalType } from "./decimal.ts";
import { timeZone } from "./time_zone.ts";

/** How deeply a type name may nest. */
const MAX_TYPE_DEPTH = 100;

/** An unclosed quote runs to the end, so that no text is scanned twice. */
const TOKEN = /"(?:[^"\\]|\\.)*"?|'[^']*'?|[\p{L}\w-]+|\S/gu;

const TIME_UNITS: ReadonlyMap<string, TimeUnit> = new Map([
  ["s", "s"],
  ["Second", "s"],
  ["ms", "ms"],
  ["Millisecond", "ms"],
  ["µs", "us"],
  ["us", "us"],
  ["Microsecond", "us"],
  ["ns", "ns"],
  ["Nanosecond", "ns"],
]);

const INTERVAL_TYPES: ReadonlyMap<string, DataType> = new Map([
  ["YearMonth", types.IntervalYearMonth],
  ["DayTime", types.IntervalDayTime],
  ["MonthDayNano", types.IntervalMonthDayNano],
]);

const PLAIN_TYPES: ReadonlyMap<string, DataType> = new Map(Object.entries({
  Null: types.Null,
  Boolean: types.Bool,
  Int8: types.Int8,
  Int16: types.Int16,
  Int32: types.Int32,
  Int64: types.Int64,
  UInt8: types.UInt8,
  UInt16: types.UInt16,
  UInt32: types.UInt32,
  UInt64: types.UInt64,
  Float16: types.Float16,
  Float32: types.Float32,
  Float64: types.Float64,
  Utf8: types.Utf8,
  LargeUtf8: types.LargeUtf8,
  Utf8View: types.Utf8View,
  Binary: types.Binary,
  LargeBinary: types.LargeBinary,
  BinaryView: types.BinaryView,
  Date32: types.Date32,
  Date64: types.Date64,
}));

/** Each reads what stands between the parentheses after its name. */
const PARAMETRIC_TYPES: ReadonlyMap<string, (reader: TypeReader) => DataType> = new Map(
  Object.entries<(reader: TypeReader) => DataType>({
    Decimal32: (reader) => readDecimal(reader, 32),
    Decimal64: (reader) => readDecimal(reader, 64),
    Decimal128: (reader) => readDecimal(reader, 128),
    Decimal256: (reader) => readDecimal(reader, 256),
    FixedSizeBinary: (reader) => ({ kind: "fixedBinary", size: reader.size() }),
    Time32: (reader) => readTime(reader, ["s", "ms"]),
    Time64: (reader) => readTime(reader, ["us", "ns"]),
    Timestamp: readTimestamp,
    Duration: (reader) => types.durationType(reader.oneOf(TIME_UNITS, "a time unit")),
    Interval: (reader) => reader.oneOf(INTERVAL_TYPES, "YearMonth, DayTime or MonthDayNano"),
    List: (reader) => readList(reader, "standard"),
    LargeList: (reader) => readList(reader, "large"),
    ListView: (reader) => readList(reader, "view"),
    LargeListView: (reader) => readList(reader, "largeView"),
    FixedSizeList: (reader) => readList(reader, "fixed"),
    Struct: readStruct,
    Map: readMap,
    Union: readUnion,
    Dictionary: readDictionary,
    RunEndEncoded: readRunEndEncoded,
  }),
);

/** The type that `text` names, in the spelling of `typeName` or in Arrow's older one. */
export function parseTypeName(text: string): DataType {
  const reader = new TypeReader(text);
  const type = reader.type();
  if (reader.peek() !== undefined) reader.expected("the end");
  return type;
}

class TypeReader {
  readonly #text: string;
  readonly #tokens: readonly string[];
  #at: number = 0;
  #depth: number = 0;

  constructor(text: string) {
    this.#text = text;
    this.#tokens = text.match(TOKEN) ?? [];
  }

  type(): DataType {
    const name = this.peek() ?? "";
    const readParameters = PARAMETRIC_TYPES.get(name);
    if (readParameters === undefined) {
      if (PLAIN_TYPES.has(name)) return this.oneOf(PLAIN_TYPES, "a type");
      this.expected("a type", closestName(name, [...PLAIN_TYPES.keys(), ...PARAMETRIC_TYPES.keys()]));
    }
    if (++this.#depth > MAX_TYPE_DEPTH) this.fail(`it nests more than ${MAX_TYPE_DEPTH} deep`);
    this.expect(name, "(");
    const type = readParameters(this);
    this.expect(")");
    this.#depth--;
    return type;
  }

  /** A type that may be marked `non-null`. */
  field(name: string): Field {
    const nullable = !this.accept("non-null");
    this.accept("nullable");
    return types.field(name, this.type(), nullable);
  }

  namedField(): Field {
    const name = this.name();
    this.accept(":");
    return this.field(name);
  }

  /** A word, or any text in quotes. */
  name(): string {
    const token = this.peek() ?? "";
    if (!/^(["'].|[\p{L}\w])/su.test(token)) this.expected("a name");
    this.#at++;
    return /^["']/.test(token) ? token.slice(1, -1).replace(/\\(["\\])/g, "$1") : token;
  }

  integer(): number {
    if (!/^-?\d{1,9}$/.test(this.peek() ?? "")) this.expected("a whole number");
    return Number(this.#tokens[this.#at++]);
  }

  size(): number {
    const size = this.integer();
    return size >= 0 ? size : this.fail("a size cannot be negative");
  }

  oneOf<Choice>(choices: ReadonlyMap<string, Choice>, description: string): Choice {
    const choice = choices.get(this.peek() ?? "") ?? this.expected(description);
    this.#at++;
    return choice;
  }

  peek(): string | undefined {
    return this.#tokens[this.#at];
  }

  accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.#at++;
    return true;
  }

  expect(...tokens: string[]): void {
    for (const token of tokens) if (!this.accept(token)) this.expected(`"${token}"`);
  }

  expected(what: string, suggestion?: string): never {
    const token = this.peek();
    this.fail(`expected ${what}, found ${token === undefined ? "the end" : `"${token}"`}`, suggestion);
  }

  fail(problem: string, suggestion?: string): never {
    throw new QuernError("plan", `Cannot read the type '${this.#text.slice(0, 200)}': ${problem}`, { suggestion });
  }
}

function readDecimal(reader: TypeReader, bits: TypeOf<"decimal">["bits"]): DataType {
  const precision = reader.integer();
  reader.expect(",");
  return checkedDecimalType(precision, reader.integer(), bits);
}

function readTime(reader: TypeReader, units: readonly TimeUnit[]): DataType {
  const unit = reader.oneOf(TIME_UNITS, "a time unit");
  return units.includes(unit) ? types.timeType(unit) : reader.fail(`its unit must be ${units.join(" or ")}`);
}

function readTimestamp(reader: TypeReader): DataType {
  const unit = reader.oneOf(TIME_UNITS, "a time unit");
  if (!reader.accept(",") || reader.accept("None")) return types.timestampType(unit);
  const wrapped = reader.accept("Some");
  if (wrapped) reader.expect("(");
  if (!reader.peek()?.startsWith('"')) reader.expected("a time zone in double quotes");
  const zone = reader.name();
  if (wrapped) reader.expect(")");
  timeZone(zone);
  return types.timestampType(unit, zone);
}

function readList(reader: TypeReader, variant: ListVariant): DataType {
  const size = variant === "fixed" ? reader.size() : null;
  if (size !== null && !reader.accept("x")) reader.expect(",");
  const item = reader.field("item");
  if (!reader.accept(",")) return { kind: "list", variant, item, size };
  reader.expect("field", ":");
  return { kind: "list", variant, item: { ...item, name: reader.name() }, size };
}

function readStruct(reader: TypeReader): DataType {
  if (reader.peek() === ")") return types.structType([]);
  const fields = [reader.namedField()];
  while (reader.accept(",")) fields.push(reader.namedField());
  return types.structType(fields);
}

function readMap(reader: TypeReader): DataType {
  const entries = reader.namedField();
  if (entries.type.kind !== "struct" || entries.type.fields.length !== 2) {
    reader.fail("a map's entries must be structs of a key and a value");
  }
  reader.expect(",");
  const sorted = reader.accept("sorted");
  if (!sorted) reader.expect("unsorted");
  return { kind: "map", entries, sorted };
}

function readUnion(reader: TypeReader): DataType {
  const dense = reader.accept("Dense");
  if (!dense) reader.expect("Sparse");
  const fields: Field[] = [];
  const typeIds: number[] = [];
  while (reader.accept(",")) {
    typeIds.push(reader.size());
    reader.expect(":", "(");
    fields.push(reader.namedField());
    reader.expect(")");
  }
  return { kind: "union", fields, typeIds, dense };
}

/** Runs are a layout that Quern does not keep, so this is the type of the values, as it is in an Arrow file. */
function readRunEndEncoded(reader: TypeReader): DataType {
  const ends = reader.namedField().type;
  if (ends.kind !== "int") reader.fail("the ends of runs must be integers");
  reader.expect(",");
  return reader.namedField().type;
}

function readDictionary(reader: TypeReader): DataType {
  const key = reader.type();
  if (key.kind !== "int") reader.fail("a dictionary's keys must be integers");
  reader.expect(",");
  return { kind: "dictionary", key, value: reader.type() };
}
