// The differences that are no fault of Quern's. Each is known by a rule, never by its seed. Where a form can simply be
// spelled otherwise for the peers, that is done instead, and the answers are still compared.
import type { Answer } from "./answers.ts";
import type { Dialect } from "./generator/dialect.ts";
import type { Zone } from "./generator/zones.ts";

/** A case for which no peer has Quern's rows. */
export interface Dispute {
  /** All of its statements. */
  readonly sql: string;
  readonly zone: Zone;
  /** The peers that gave other rows. The rest failed. */
  readonly dissenters: readonly Dialect[];
}

/** Documented errors that the generator cannot steer clear of, by their message. */
const DOCUMENTED_ERRORS: readonly (readonly [explanation: string, message: RegExp])[] = [
  ["a local time that is skipped or repeated does not convert", /the zone's clocks skip that time or show it twice/],
  ["refused for want of a faithful form", /PostgreSQL has no faithful form/],
  ["PostgreSQL divides constants that no row reaches", /^error: division by zero/],
  ["PostgreSQL simplifies away the equality that it needs", /^error: FULL JOIN is only supported/],
];

/** DuckDB's faults show wherever PostgreSQL can run the case too. They need a rule only for where it cannot. */
const KNOWN_DIFFERENCES: readonly (readonly [explanation: string, applies: (dispute: Dispute) => boolean])[] = [
  [
    "a day begins at the first of two midnights",
    ({ sql, zone }) =>
      zone.repeatsMidnight === true && /\btz\b|TIMESTAMPTZ/.test(sql) && /\bd\b|DATE|date_trunc/.test(sql),
  ],
  [
    "an hour whose first minutes are skipped begins at its first instant",
    ({ sql, zone }) =>
      zone.skipsPartOfHour === true && /\btz\b|TIMESTAMPTZ/.test(sql) && sql.includes("date_trunc('hour'"),
  ],
  [
    "DuckDB's windows count 24 hours and a day as two distinct intervals",
    (dispute) => isDuckDbAlone(dispute) && /count\(DISTINCT .* OVER/.test(dispute.sql) && /\bspan\b/.test(dispute.sql),
  ],
  [
    "DuckDB gives NULL for a row IN a query, even where another column rules a match out",
    (dispute) => isDuckDbAlone(dispute) && dispute.sql.includes("/* row */"),
  ],
  [
    "DuckDB drops decimal places to fit a sum and another decimal in 38 digits",
    (dispute) => isDuckDbAlone(dispute) && /\bsum\(/.test(dispute.sql) && /\brate\b|\.\d{3} AS c/.test(dispute.sql),
  ],
  [
    "DuckDB truncates a time in the first of two repeated hours to the start of the second",
    (dispute) => isDuckDbAlone(dispute) && /date_trunc\('hour', .*\btz\b/.test(dispute.sql),
  ],
];

function isDuckDbAlone({ dissenters }: Dispute): boolean {
  return dissenters.every((dialect) => dialect === "duckdb");
}

/** Why Quern, or the SQL that it wrote, may fail where a peer does not. */
export function explainError({ text, failed }: Answer): string | undefined {
  return failed ? DOCUMENTED_ERRORS.find(([, message]) => message.test(text))?.[0] : undefined;
}

export function explainDispute(dispute: Dispute): string | undefined {
  return KNOWN_DIFFERENCES.find(([, applies]) => applies(dispute))?.[0];
}
