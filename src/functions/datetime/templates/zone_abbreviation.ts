import { formatOffset } from "../../../types/temporal_text.ts";
import { SECONDS_PER_DAY, timeZone } from "../../../types/time_zone.ts";

/** `Intl` abbreviates only the zones that a locale's readers know. */
const LOCALES = ["en-US", "en-GB", "en-AU", "en-IN", "en-ZA", "en-CA", "en-HK", "ja"];

/** Gives a zone's abbreviation, such as `CEST`, at an instant whose offset is known. With none, it is like `+0545`. */
export function zoneAbbreviator(zone: string): (seconds: number, offset: number) => string {
  const numeric = (offset: number): string => formatOffset(offset).slice(0, 6).replace(/:(?:00)?/, "");
  if (timeZone(zone).fixedOffset !== undefined) return (_, offset) => offset === 0 ? "UTC" : numeric(offset);
  const formats = LOCALES.map((locale) => new Intl.DateTimeFormat(locale, { timeZone: zone, timeZoneName: "short" }));
  const known = new Map<string, string>();
  return (seconds, offset) => {
    const key = `${offset} ${Math.floor(seconds / SECONDS_PER_DAY / 365)}`;
    if (!known.has(key)) known.set(key, abbreviationAt(new Date(1000 * seconds), formats) ?? numeric(offset));
    return known.get(key)!;
  };
}

function abbreviationAt(instant: Date, formats: readonly Intl.DateTimeFormat[]): string | undefined {
  if (Number.isNaN(instant.getTime())) return undefined;
  return formats.flatMap((format) => format.formatToParts(instant))
    .find(({ type, value }) => type === "timeZoneName" && /^[A-Z]+$/.test(value))?.value;
}
