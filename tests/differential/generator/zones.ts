// Time zones, and the dates and times that are near a change of their clocks.

export interface Zone {
  readonly name: string;
  /** Instants at which the offset changed. */
  readonly changes: readonly string[];
  readonly repeatsMidnight?: boolean;
  readonly skipsPartOfHour?: boolean;
}

export const ZONES: readonly Zone[] = [
  { name: "America/New_York", changes: ["2024-03-10T07:00Z", "2024-11-03T06:00Z"] },
  { name: "Atlantic/Azores", changes: ["2023-03-26T01:00Z", "2023-10-29T01:00Z"], repeatsMidnight: true },
  // The clocks move by half an hour.
  { name: "Australia/Lord_Howe", changes: ["2024-04-06T15:00Z", "2024-10-05T15:30Z"], skipsPartOfHour: true },
  // Midnight is skipped, and the last hour of a day is repeated.
  { name: "America/Sao_Paulo", changes: ["2018-02-18T02:00Z", "2018-11-04T03:00Z"] },
  { name: "Asia/Kathmandu", changes: ["1985-12-31T18:30Z"], skipsPartOfHour: true },
  { name: "UTC", changes: ["1970-01-01T00:00Z"] },
];

const ENDS_OF_MONTHS = ["2024-01-31", "2024-02-29"];
const CLOCK_READINGS = ["00:00:00", "00:00:00", "01:30:00", "02:30:00", "23:59:59.5"];

/** ISO text for each change, moved by each of these hours. */
function around({ changes }: Zone, hours: readonly number[]): string[] {
  return changes.flatMap((change) => hours.map((n) => new Date(Date.parse(change) + n * 3_600_000).toISOString()));
}

export function datesIn(zone: Zone): string[] {
  return [...around(zone, [-24, 0, 24]).map((text) => text.slice(0, 10)), ...ENDS_OF_MONTHS];
}

export function timestampsIn(zone: Zone): string[] {
  return datesIn(zone).flatMap((date) => CLOCK_READINGS.map((clock) => `${date} ${clock}`));
}

export function instantsIn(zone: Zone): string[] {
  return around(zone, [-24.5, -23.5, -1, -0.5, 0, 0.25, 12, 23.5]).map((text) => text.replace("Z", "+00:00"));
}
