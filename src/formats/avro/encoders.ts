// What each of our types becomes in Avro, and how its values are written.
import { QuernError } from "../../common/errors.ts";
import {
  type DataType,
  type Field,
  Int32,
  timestampType,
  typeKey,
  type TypeOf,
  valueType,
} from "../../types/data_type.ts";
import { multiplyExact, powerOfTen } from "../../types/exact_math.ts";
import { formatInterval } from "../../types/interval.ts";
import { typeName } from "../../types/type_name.ts";
import { type Exact, exactRange, type Interval } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import type { ExactVector } from "../../vector/checked_exact.ts";
import { usedItems } from "../../vector/concat.ts";
import { flatten, nullsOf, unionNulls } from "../../vector/take.ts";
import { valuesOf, vectorOf } from "../../vector/values.ts";
import type {
  BooleanVector,
  BytesVector,
  FlatVector,
  ListVector,
  Nulls,
  NumberVector,
  StructVector,
} from "../../vector/vector.ts";
import { joinParts, listCells, onlyWhere, orWhereNull, type Part, unionParts } from "../row_parts.ts";
import { bigEndianCells, cellsByValue, fixedCells, lengthCells, longCells, sizedParts } from "./encode_cells.ts";
import { DURATION_BYTES, NANOS_PER_MILLI, TEMPORAL_TYPES } from "./logical_types.ts";
import { avroName, ORIGINAL_NAME } from "./resolve_schema.ts";

/** An Avro schema, and a way to write values in it. Each encoder spells out the kind of vector that it takes. */
export interface Encoder {
  readonly schema: unknown;
  /** The rows that are `hidden` will not be written, so their parts and their faults are of no account. */
  parts(vector: FlatVector, hidden: Nulls): Part[];
}

/** The encoder of a table's rows. */
export function rowEncoder(fields: readonly Field[]): Encoder {
  return new EncoderBuilder().record(fields);
}

const UINT64_DIGITS = 20;

/** The long 0: the branch of a NULL, and the end of an array. */
const ZERO = Uint8Array.of(0);
const ONE = Uint8Array.of(2);

class EncoderBuilder {
  #nameCount: number = 0;

  record(fields: readonly Field[]): Encoder {
    const name = this.#newName("record");
    const members = fields.map((field) => this.#field(field));
    const taken = new Set<string>();
    const schemas = fields.map((field, i) => {
      let name = avroName(field.name);
      while (taken.has(name)) name += `_${i}`;
      taken.add(name);
      return { name, type: members[i].schema, [ORIGINAL_NAME]: name === field.name ? undefined : field.name };
    });
    return {
      schema: { type: "record", name, fields: schemas },
      parts: (vector: StructVector, hidden) =>
        members.flatMap((member, i) => member.parts(flatten(vector.members[i]), hidden)),
    };
  }

  #newName(prefix: string): string {
    return `${prefix}${++this.#nameCount}`;
  }

  #field({ name, type: logicalType, nullable }: Field): Encoder {
    const type = valueType(logicalType);
    if (type.kind === "union") return this.#union(type);
    const encoder = this.#type(type);
    if (type.kind === "null") return encoder;
    return {
      schema: nullable ? ["null", encoder.schema] : encoder.schema,
      parts(vector, hidden) {
        const { nulls } = vector;
        if (nullable) return orWhereNull([ONE, ...encoder.parts(vector, unionNulls(hidden, nulls))], nulls, ZERO);
        if (nulls?.some((isNull, row) => isNull && !hidden?.[row])) {
          throw new QuernError("execution", `The field "${name}" is NOT NULL, but holds a NULL`);
        }
        return encoder.parts(vector, hidden);
      },
    };
  }

  #type(type: DataType): Encoder {
    switch (type.kind) {
      case "null":
        return { schema: "null", parts: () => [] };
      case "boolean":
        return { schema: "boolean", parts: ({ values }: BooleanVector) => [fixedCells(values)] };
      case "int":
        if (type.bits === 64 && !type.signed) return decimal(UINT64_DIGITS, 0);
        return { schema: type.bits < 32 || (type.bits === 32 && type.signed) ? "int" : "long", parts: longParts };
      case "float":
        if (type.bits === 64) {
          return { schema: "double", parts: ({ values }: NumberVector) => [fixedCells(values as Float64Array)] };
        }
        return { schema: "float", parts: ({ values }: NumberVector) => [fixedCells(new Float32Array(values))] };
      case "decimal":
        return decimal(type.precision, type.scale);
      case "string":
        return { schema: "string", parts: (vector: BytesVector) => sizedParts(vector) };
      case "binary":
        return { schema: "bytes", parts: (vector: BytesVector) => sizedParts(vector) };
      case "fixedBinary":
        return {
          schema: { type: "fixed", name: this.#newName("fixed"), size: type.size },
          parts: (vector: BytesVector) => [vector],
        };
      case "interval": {
        const schema = {
          type: "fixed",
          name: this.#newName("duration"),
          size: DURATION_BYTES,
          logicalType: "duration",
        };
        return { schema, parts: (vector, hidden) => [cellsByValue(vector, hidden, durationBytes)] };
      }
      case "list":
        return array(this.#field(type.item));
      case "struct":
        return this.record(type.fields);
      case "map":
        return this.#map(type);
      default:
        return temporal(type);
    }
  }

  /** Avro's keys are strings. A map with others becomes an array of entries, which is encoded alike. */
  #map({ entries }: TypeOf<"map">): Encoder {
    const [key, value] = (entries.type as TypeOf<"struct">).fields;
    const entry = this.record([{ ...key, nullable: false }, value]);
    if (valueType(key.type).kind !== "string") return array(entry);
    const values = (entry.schema as { fields: { type: unknown }[] }).fields[1].type;
    return { ...array(entry), schema: { type: "map", values } };
  }

  /** A NULL, in the union or in its chosen member, takes the first branch. */
  #union(type: TypeOf<"union">): Encoder {
    const valued = type.fields.filter((member) => member.type.kind !== "null");
    const members = valued.map((member) => this.#field({ ...member, nullable: false }));
    const branches = members.map(({ schema }) => {
      const { name, type } = typeof schema === "string"
        ? { name: schema, type: schema }
        : schema as Record<string, unknown>;
      return name ?? type;
    });
    if (branches.includes(undefined) || new Set(branches).size < branches.length) {
      throw new QuernError("not_implemented", `Avro cannot tell the members of ${typeName(type)} apart`);
    }
    return {
      schema: ["null", ...members.map((member) => member.schema)],
      parts(union: StructVector, hidden) {
        const parts = unionParts(union, (member, position, isOther) => {
          const index = valued.indexOf(type.fields[position]);
          if (index < 0) return [ZERO];
          const nulls = nullsOf(member);
          const value = members[index].parts(flatten(member), [isOther, nulls, union.nulls].reduce(unionNulls, hidden));
          const branch = joinParts(longParts(vectorOf(Int32, [1 + index]) as ExactVector), 1).data;
          return orWhereNull([branch, ...value], nulls, ZERO);
        });
        return orWhereNull(parts, union.nulls, ZERO);
      },
    };
  }
}

function longParts(vector: ExactVector): Part[] {
  return [longCells(vector)];
}

/** An array that has items is one block of them, after their count. */
function array(items: Encoder): Encoder {
  return {
    schema: { type: "array", items: items.schema },
    parts(vector: ListVector, hidden) {
      const { starts, length } = vector;
      const isEmpty = scratch.uint8(length);
      const ends = scratch.int32(length);
      for (let row = 0; row < length; row++) {
        ends[row] = hidden?.[row] ? starts[row] : vector.ends[row];
        isEmpty[row] = Number(ends[row] === starts[row]);
      }
      const list = { ...vector, ends };
      const used = flatten(usedItems(list));
      const contents = listCells(list, joinParts(items.parts(used, null), used.length), 0);
      return [onlyWhere(lengthCells(list), isEmpty, 0), contents, ZERO];
    },
  };
}

/** Avro's scale lies between 0 and the precision. */
function decimal(precision: number, scale: number): Encoder {
  const zeros = Math.max(0, -scale);
  const factor = powerOfTen(zeros);
  return {
    schema: {
      type: "bytes",
      logicalType: "decimal",
      precision: Math.max(precision + zeros, scale),
      scale: scale + zeros,
    },
    parts(vector: ExactVector, hidden) {
      if (zeros === 0) return sizedParts(bigEndianCells(vector));
      return sizedParts(
        cellsByValue(vector, hidden, (digits: Exact) => bigEndian(BigInt(multiplyExact(digits, factor)))),
      );
    },
  };
}

/** The shortest two's complement form. */
function bigEndian(value: bigint): Uint8Array {
  const bytes = [Number(value & 0xffn)];
  while (value > 127n || value < -128n) bytes.push(Number((value >>= 8n) & 0xffn));
  return Uint8Array.from(bytes.reverse());
}

/** Avro has no seconds, so they become milliseconds; a Date64 becomes the local timestamp that it is stored as. */
function temporal(type: DataType): Encoder {
  const inSeconds = (type.kind === "time" || type.kind === "timestamp") && type.unit === "s";
  let target: DataType = inSeconds ? { ...type, unit: "ms" } : type;
  if (target.kind === "date" && target.bits === 64) target = timestampType("ms");
  if (target.kind === "timestamp" && target.zone !== null) target = { ...target, zone: "+00:00" };
  const { stored, logicalType } = TEMPORAL_TYPES.find((known) => typeKey(known.type) === typeKey(target))!;
  const [min, max] = exactRange(target);
  return {
    schema: { type: stored, logicalType },
    parts(vector: ExactVector, hidden) {
      if (!inSeconds) return longParts(vector);
      const millis = valuesOf(vector).map((value, row) => hidden?.[row] ? 0 : multiplyExact(value as Exact, 1000));
      if (millis.some((ticks) => ticks < min || ticks > max)) {
        throw new QuernError("execution", `A value overflows Avro's ${logicalType}`);
      }
      return longParts(vectorOf(target, millis) as ExactVector);
    },
  };
}

function durationBytes(interval: Interval): Uint8Array {
  const parts = [interval[0], interval[1], Number(interval[2]) / NANOS_PER_MILLI];
  if (parts.some((part) => part !== part >>> 0)) {
    throw new QuernError("execution", `An Avro duration cannot hold the interval ${formatInterval(interval)}`, {
      hint: "It counts months, days and whole milliseconds, and none may be negative. Cast the column to text.",
    });
  }
  return new Uint8Array(Uint32Array.from(parts).buffer);
}
