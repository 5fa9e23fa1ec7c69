// The differences that are no fault of Quern's. Each is known by a rule, never by its seed. Where a form can simply be
// spelled otherwise for the peers, that is done instead, and the answers are still compared.
import type { Answer } from "./answers.ts";
import type { Case } from "./generator/case.ts";
import type { Zone } from "./generator/zones.ts";

/** Documented errors that the generator cannot steer clear of, by their message. */
const DOCUMENTED_ERRORS: readonly (readonly [explanation: string, message: RegExp])[] = [
  ["a local time that is skipped or repeated does not convert", /the zone's clocks skip that time or show it twice/],
  ["refused for want of a faithful form", /PostgreSQL has no faithful form/],
];

/** Why Quern may fail where a peer does not. */
export function explainError({ text, failed }: Answer): string | undefined {
  return failed ? DOCUMENTED_ERRORS.find(([, message]) => message.test(text))?.[0] : undefined;
}

/** Why Quern's rows may be those of no peer. */
export function explainDifference({ setup = [], change, query }: Case, zone: Zone): string | undefined {
  const sql = [...setup, change, query].join(" ");
  const findsStartOfDay = /\btz\b|TIMESTAMPTZ/.test(sql) && /\bd\b|DATE|date_trunc/.test(sql);
  return zone.repeatsMidnight && findsStartOfDay ? "a day begins at the first of two midnights" : undefined;
}
