// What each of our types becomes in Avro, and how its values are written.
import { QuernError } from "../../common/errors.ts";
import type { Tap } from "../../deps/avsc.ts";
import { type DataType, type Field, timestampType, typeKey, type TypeOf, valueType } from "../../types/data_type.ts";
import { multiplyExact, powerOfTen } from "../../types/exact_math.ts";
import { formatInterval } from "../../types/interval.ts";
import { typeName } from "../../types/type_name.ts";
import { type Exact, exactRange, type Interval, type Value } from "../../types/value.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import { writeBytes, writeFixed, writeLong } from "./binary.ts";
import { DURATION_BYTES, NANOS_PER_MILLI, TEMPORAL_TYPES } from "./logical_types.ts";
import { avroName, ORIGINAL_NAME } from "./resolve_schema.ts";

/** An Avro schema, and a way to write values in it. Each encoder spells out the kind of `Value` that it takes. */
export interface Encoder {
  readonly schema: unknown;
  write(tap: Tap, value: never): void;
}

/** The encoder of a table's rows. */
export function rowEncoder(fields: readonly Field[]): Encoder {
  return new EncoderBuilder().record(fields);
}

const UINT64_DIGITS = 20;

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
      write: (tap, values: readonly Value[]) => members.forEach((member, i) => member.write(tap, values[i] as never)),
    };
  }

  #newName(prefix: string): string {
    return `${prefix}${++this.#nameCount}`;
  }

  #field({ name, type: logicalType, nullable }: Field): Encoder {
    const type = valueType(logicalType);
    if (type.kind === "union") return this.#union(type);
    const { schema, write } = this.#type(type);
    if (type.kind === "null") return { schema, write };
    return {
      schema: nullable ? ["null", schema] : schema,
      write(tap, value: Value) {
        if (nullable) tap.writeLong(Number(value !== null));
        else if (value === null) throw new QuernError("execution", `The field "${name}" is NOT NULL, but holds a NULL`);
        if (value !== null) write(tap, value as never);
      },
    };
  }

  #type(type: DataType): Encoder {
    switch (type.kind) {
      case "null":
        return { schema: "null", write() {} };
      case "boolean":
        return { schema: "boolean", write: (tap, value: boolean) => tap.writeBoolean(value) };
      case "int":
        if (type.bits === 64 && !type.signed) return decimal(UINT64_DIGITS, 0);
        return { schema: type.bits < 32 || (type.bits === 32 && type.signed) ? "int" : "long", write: writeLong };
      case "float":
        if (type.bits === 64) return { schema: "double", write: (tap, value: number) => tap.writeDouble(value) };
        return { schema: "float", write: (tap, value: number) => tap.writeFloat(value) };
      case "decimal":
        return decimal(type.precision, type.scale);
      case "string":
        return { schema: "string", write: (tap, value: string) => writeBytes(tap, encodeUtf8(value)) };
      case "binary":
        return { schema: "bytes", write: writeBytes };
      case "fixedBinary":
        return { schema: { type: "fixed", name: this.#newName("fixed"), size: type.size }, write: writeFixed };
      case "interval": {
        const schema = {
          type: "fixed",
          name: this.#newName("duration"),
          size: DURATION_BYTES,
          logicalType: "duration",
        };
        return { schema, write: writeDuration };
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
      write(tap, value: readonly Value[] | null) {
        const chosen = value && value[1 + (value[0] as number)];
        if (chosen === null) return tap.writeLong(0);
        const position = valued.indexOf(type.fields[value![0] as number]);
        tap.writeLong(1 + position);
        members[position].write(tap, chosen as never);
      },
    };
  }
}

function array(items: Encoder): Encoder {
  return {
    schema: { type: "array", items: items.schema },
    write(tap, values: readonly Value[]) {
      if (values.length > 0) tap.writeLong(values.length);
      for (const value of values) items.write(tap, value as never);
      tap.writeLong(0);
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
    write: (tap, digits: Exact) => writeBytes(tap, bigEndian(BigInt(multiplyExact(digits, factor)))),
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
    write(tap, value: Exact) {
      const ticks = inSeconds ? multiplyExact(value, 1000) : value;
      if (ticks < min || ticks > max) throw new QuernError("execution", `A value overflows Avro's ${logicalType}`);
      writeLong(tap, ticks);
    },
  };
}

function writeDuration(tap: Tap, interval: Interval): void {
  const parts = [interval[0], interval[1], Number(interval[2]) / NANOS_PER_MILLI];
  if (parts.some((part) => part !== part >>> 0)) {
    throw new QuernError("execution", `An Avro duration cannot hold the interval ${formatInterval(interval)}`, {
      hint: "It counts months, days and whole milliseconds, and none may be negative. Cast the column to text.",
    });
  }
  writeFixed(tap, new Uint8Array(Uint32Array.from(parts).buffer));
}
