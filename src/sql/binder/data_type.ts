// SQL's type names as Arrow types.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import * as types from "../../types/data_type.ts";
import type { DataType, TimeUnit } from "../../types/data_type.ts";
import { checkedDecimalType } from "../../types/decimal.ts";
import type { StructMember, TypeNode } from "../ast.ts";
import { locating } from "./binder.ts";
import { normalizeIdentifier } from "./names.ts";

interface NamedType {
  /** How many numbers may follow the name. */
  readonly maxArgs: number;
  resolve(args: readonly number[], settings: Settings): DataType;
}

/** The most binary digits that `FLOAT(p)` can ask of a Float32. */
const FLOAT32_DIGITS = 24;

const UNITS: ReadonlyMap<number, TimeUnit> = new Map([[0, "s"], [3, "ms"], [6, "us"], [9, "ns"]]);

function plain(type: DataType, maxArgs: number = 0): NamedType {
  return { maxArgs, resolve: () => type };
}

function timestamp(zoned: boolean): NamedType {
  const resolve = ([digits = 9]: readonly number[], settings: Settings): DataType => {
    if (!UNITS.has(digits)) {
      throw new QuernError("plan", `A timestamp has 0, 3, 6 or 9 digits of a second, not ${digits}`);
    }
    const unit = UNITS.get(digits)!;
    return zoned ? types.instantType(unit, settings["execution.time_zone"]) : types.timestampType(unit);
  };
  return { maxArgs: 1, resolve };
}

const STRING: NamedType = {
  maxArgs: 1,
  resolve: (_, settings) => settings["sql_parser.map_string_types_to_utf8view"] ? types.Utf8View : types.Utf8,
};

const DECIMAL: NamedType = {
  maxArgs: 2,
  resolve: (args) => args.length === 0 ? types.decimalType(38, 10) : checkedDecimalType(args[0], args[1] ?? 0),
};

const FLOAT: NamedType = {
  maxArgs: 1,
  resolve: ([digits = FLOAT32_DIGITS]) => digits <= FLOAT32_DIGITS ? types.Float32 : types.Float64,
};

const SPELLINGS: readonly (readonly [names: readonly string[], type: NamedType])[] = [
  [["BOOLEAN", "BOOL"], plain(types.Bool)],
  [["TINYINT"], plain(types.Int8, 1)],
  [["SMALLINT", "INT2"], plain(types.Int16, 1)],
  [["INT", "INTEGER", "INT4"], plain(types.Int32, 1)],
  [["BIGINT", "INT8"], plain(types.Int64, 1)],
  [["TINYINT UNSIGNED", "UTINYINT"], plain(types.UInt8, 1)],
  [["SMALLINT UNSIGNED", "INT2 UNSIGNED", "USMALLINT"], plain(types.UInt16, 1)],
  [["INT UNSIGNED", "INTEGER UNSIGNED", "INT4 UNSIGNED", "UINTEGER"], plain(types.UInt32, 1)],
  [["BIGINT UNSIGNED", "INT8 UNSIGNED", "UBIGINT"], plain(types.UInt64, 1)],
  [["FLOAT"], FLOAT],
  [["REAL", "FLOAT4"], plain(types.Float32)],
  [["DOUBLE", "DOUBLE PRECISION", "FLOAT8"], plain(types.Float64)],
  [["DECIMAL", "NUMERIC", "DEC"], DECIMAL],
  [["VARCHAR", "TEXT", "STRING", "CHAR", "CHARACTER", "CHARACTER VARYING", "CHAR VARYING"], STRING],
  [["BYTEA", "BLOB", "BINARY", "VARBINARY"], plain(types.Binary)],
  [["JSON", "JSONB"], plain(types.Json)],
  [["DATE"], plain(types.Date32)],
  [["TIME", "TIME WITHOUT TIME ZONE"], plain(types.timeType("ns"))],
  [["TIMESTAMP", "TIMESTAMP WITHOUT TIME ZONE", "DATETIME"], timestamp(false)],
  [["TIMESTAMPTZ", "TIMESTAMP WITH TIME ZONE"], timestamp(true)],
  [["INTERVAL"], plain(types.IntervalMonthDayNano)],
];

const NAMED_TYPES: ReadonlyMap<string, NamedType> = new Map(
  SPELLINGS.flatMap(([names, type]) => names.map((name) => [name, type] as const)),
);

export function bindDataType(node: TypeNode, settings: Settings): DataType {
  switch (node.kind) {
    case "resolved":
      return node.type;
    case "named":
      return locating(node, () => bindNamedType(node.name, node.args, settings));
    case "array":
      if (node.size !== null && node.size < 0) {
        throw new QuernError("plan", "The size of an array cannot be negative", { span: node.span });
      }
      return types.listType(bindDataType(node.item, settings), node.size === null ? "standard" : "fixed", node.size);
    case "map":
      return types.mapType(bindDataType(node.key, settings), bindDataType(node.value, settings));
    case "struct":
      return types.structType(node.fields.map((member, i) => bindStructMember(member, i, settings)));
  }
}

function bindStructMember({ name, type }: StructMember, position: number, settings: Settings): types.Field {
  return types.field(name ? normalizeIdentifier(name, settings) : `c${position}`, bindDataType(type, settings));
}

function bindNamedType(name: string, args: readonly number[], settings: Settings): DataType {
  const named = NAMED_TYPES.get(name);
  if (!named) {
    throw new QuernError("plan", `Cannot find type "${name}"`, { suggestion: closestName(name, NAMED_TYPES.keys()) });
  }
  if (args.length > named.maxArgs) throw new QuernError("plan", `There is no type ${name}(${args.join(", ")})`);
  return named.resolve(args, settings);
}
