import { type DataType, Date32, durationType, timestampType, timeType } from "../../types/data_type.ts";

/** A logical type that only gives a meaning to an `int` or a `long`. */
export interface TemporalType {
  readonly logicalType: string;
  readonly stored: "int" | "long";
  readonly type: DataType;
}

const UTC = "+00:00";

/** The last five are not in the specification, so other readers take them for plain longs. */
export const TEMPORAL_TYPES: readonly TemporalType[] = [
  { logicalType: "date", stored: "int", type: Date32 },
  { logicalType: "time-millis", stored: "int", type: timeType("ms") },
  { logicalType: "time-micros", stored: "long", type: timeType("us") },
  { logicalType: "timestamp-millis", stored: "long", type: timestampType("ms", UTC) },
  { logicalType: "timestamp-micros", stored: "long", type: timestampType("us", UTC) },
  { logicalType: "timestamp-nanos", stored: "long", type: timestampType("ns", UTC) },
  { logicalType: "local-timestamp-millis", stored: "long", type: timestampType("ms") },
  { logicalType: "local-timestamp-micros", stored: "long", type: timestampType("us") },
  { logicalType: "local-timestamp-nanos", stored: "long", type: timestampType("ns") },
  { logicalType: "time-nanos", stored: "long", type: timeType("ns") },
  { logicalType: "arrow.duration-seconds", stored: "long", type: durationType("s") },
  { logicalType: "arrow.duration-millis", stored: "long", type: durationType("ms") },
  { logicalType: "arrow.duration-micros", stored: "long", type: durationType("us") },
  { logicalType: "arrow.duration-nanos", stored: "long", type: durationType("ns") },
];

/** Avro's `duration` is three unsigned words: months, days and milliseconds. */
export const DURATION_BYTES = 12;
export const NANOS_PER_MILLI = 1_000_000;
