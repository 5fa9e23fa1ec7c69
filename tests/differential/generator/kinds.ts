// The kinds of values. Each has few different ones, so that joins match and groups repeat.
import type { Spellings } from "./dialect.ts";
import { datesIn, instantsIn, timestampsIn, type Zone } from "./zones.ts";

export type Kind =
  | "integer"
  /** Beyond 2^53. */
  | "long"
  | "unsigned"
  | "decimal"
  /** Quarters and the like, whose sums are exact in any order. */
  | "float"
  /** Any double. These are never summed. */
  | "ratio"
  | "text"
  | "boolean"
  | "date"
  | "timestamp"
  | "instant"
  | "interval"
  /** Of the type NULL in Quern. The peers have no such columns, so there it is an integer. */
  | "null";

export interface KindTraits {
  /** A type that holds every value of the kind. */
  readonly type: string | Spellings;
  /** Literals that take the kind's type from a value beside them. */
  constants(zone: Zone): readonly string[];
  /** Whether those are of this kind wherever they stand. Otherwise they need a cast. */
  readonly standsAlone?: boolean;
  /** Kinds that turn into this one when they stand beside it. */
  readonly absorbs?: readonly Kind[];
  /** The offsets of `RANGE` frames. */
  readonly distances?: readonly string[];
}

export const DOUBLE: Spellings = { sql: "DOUBLE", postgresql: "DOUBLE PRECISION" };
export const UINT64: Spellings = { sql: "BIGINT UNSIGNED", duckdb: "UBIGINT", postgresql: "NUMERIC(20)" };

function words(text: string): () => readonly string[] {
  const list = text.split(" ");
  return () => list;
}

function quoted(texts: readonly string[]): string[] {
  return texts.map((text) => `'${text}'`);
}

const SPANS = ["0 seconds", "90 minutes", "-1 hour", "24 hours", "1 day", "1 day -2 hours", "90 hours", "3 days"];
const TIME_DISTANCES = quoted(["1 second", "90 minutes", "24 hours", "1 day", "1 month"]).map((n) => `INTERVAL ${n}`);

export const KINDS: Readonly<Record<Kind, KindTraits>> = {
  integer: { type: "BIGINT", constants: words("0 1 2 3 4 -1"), standsAlone: true, distances: ["0", "1", "2"] },
  long: {
    type: "BIGINT",
    constants: words("0 3 4294967296 9007199254740992 9007199254740993 -9007199254740993"),
    absorbs: ["integer"],
    distances: ["1", "4294967296"],
  },
  unsigned: { type: UINT64, constants: words("0 1 2 3 255"), distances: ["1", "3"] },
  decimal: {
    type: "DECIMAL(20, 2)",
    constants: words("0.1 0.30 1.15 2.0 4.35 8.70 99.95 -0.5 -4.35 1.005"),
    absorbs: ["integer"],
    distances: ["0.2", "1", "4.35"],
  },
  float: {
    type: DOUBLE,
    constants: words("0.0 0.25 0.5 1.0 2.5 3.0 -1.5"),
    absorbs: ["integer"],
    distances: ["0.5", "2"],
  },
  ratio: { type: DOUBLE, constants: words("0.1 0.3 1.15 2.0 4.35 8.7 -4.35"), absorbs: ["integer", "float"] },
  text: { type: "VARCHAR", constants: () => quoted(["", "a", "ab", "b", "ba", "B a", "é"]), standsAlone: true },
  boolean: { type: "BOOLEAN", constants: words("TRUE FALSE"), standsAlone: true },
  date: { type: "DATE", constants: (zone) => quoted(datesIn(zone)), distances: TIME_DISTANCES },
  timestamp: {
    type: "TIMESTAMP",
    constants: (zone) => quoted(timestampsIn(zone)),
    absorbs: ["date"],
    distances: TIME_DISTANCES,
  },
  instant: {
    type: "TIMESTAMPTZ",
    constants: (zone) => quoted(instantsIn(zone)),
    absorbs: ["date", "timestamp"],
    distances: TIME_DISTANCES,
  },
  interval: { type: "INTERVAL", constants: () => quoted([...SPANS, "1 month"]) },
  null: { type: "INT", constants: words("NULL") },
};
