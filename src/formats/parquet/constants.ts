// The enumerations of parquet.thrift. A name's position is its number in the file.

export const PHYSICAL_TYPES = [
  "BOOLEAN",
  "INT32",
  "INT64",
  "INT96",
  "FLOAT",
  "DOUBLE",
  "BYTE_ARRAY",
  "FIXED_LEN_BYTE_ARRAY",
] as const;
export type PhysicalType = typeof PHYSICAL_TYPES[number];

export const ENCODINGS = [
  "PLAIN",
  "GROUP_VAR_INT",
  "PLAIN_DICTIONARY",
  "RLE",
  "BIT_PACKED",
  "DELTA_BINARY_PACKED",
  "DELTA_LENGTH_BYTE_ARRAY",
  "DELTA_BYTE_ARRAY",
  "RLE_DICTIONARY",
  "BYTE_STREAM_SPLIT",
] as const;
export type Encoding = typeof ENCODINGS[number];

export const CODECS = ["uncompressed", "snappy", "gzip", "lzo", "brotli", "lz4_hadoop", "zstd", "lz4_raw"] as const;
export type Codec = typeof CODECS[number];

export const PAGE_TYPES = ["DATA_PAGE", "INDEX_PAGE", "DICTIONARY_PAGE", "DATA_PAGE_V2"] as const;

export const REPETITIONS = ["REQUIRED", "OPTIONAL", "REPEATED"] as const;
export type Repetition = typeof REPETITIONS[number];

export const CONVERTED_TYPES = [
  "UTF8",
  "MAP",
  "MAP_KEY_VALUE",
  "LIST",
  "ENUM",
  "DECIMAL",
  "DATE",
  "TIME_MILLIS",
  "TIME_MICROS",
  "TIMESTAMP_MILLIS",
  "TIMESTAMP_MICROS",
  "UINT_8",
  "UINT_16",
  "UINT_32",
  "UINT_64",
  "INT_8",
  "INT_16",
  "INT_32",
  "INT_64",
  "JSON",
  "BSON",
  "INTERVAL",
] as const;
export type ConvertedType = typeof CONVERTED_TYPES[number];

/** The members of the LogicalType union, by field number. */
export const LOGICAL_TYPES = {
  STRING: 1,
  MAP: 2,
  LIST: 3,
  ENUM: 4,
  DECIMAL: 5,
  DATE: 6,
  TIME: 7,
  TIMESTAMP: 8,
  INTEGER: 10,
  UNKNOWN: 11,
  JSON: 12,
  UUID: 14,
  FLOAT16: 15,
} as const;

/** The members of the TimeUnit union, from field 1. */
export const TIME_UNITS = ["ms", "us", "ns"] as const;

/** What a file begins and ends with. */
export const MAGIC = "PAR1";

/** The key under which Arrow writers keep the types that Parquet cannot state. */
export const ARROW_SCHEMA_KEY = "ARROW:schema";

/** The bits needed for the values from 0 to `greatest`. */
export function bitWidth(greatest: number): number {
  return 32 - Math.clz32(greatest);
}
