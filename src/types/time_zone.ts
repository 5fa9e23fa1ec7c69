// Time zones. The rules come from `Intl`, which is slow, so each span of time is asked about once.
import { QuernError } from "../common/errors.ts";

/** Maps instants to local time. Instants and offsets are in seconds. */
export interface TimeZone {
  /** The offset, where it never changes. */
  readonly fixedOffset: number | undefined;
  /** What is added to an instant, in seconds since 1970, to get the local time. */
  offsetAt(seconds: number): number;
}

export const SECONDS_PER_DAY = 86_400;

/** No zone has changed its offset and changed it back within this many seconds, which is about six days. */
const BLOCK_SECONDS = 2 ** 19;
const MAX_CACHED_BLOCKS = 2 ** 16;
const MAX_CACHED_ZONES = 1024;

/** `Date` goes no further from 1970. */
const MAX_DATE_SECONDS = 8.64e12;

const OFFSET_TEXT = /^([+-])(\d\d)(?::?(\d\d)(?::(\d\d))?)?$/;

/** The three-letter names of the IANA database. Some runtimes know others too, which mean different places. */
const SHORT_NAME = /^(?:[CEMW]ET|[EHM]ST|GMT|PRC|RO[CK]|UCT|UTC)$/i;

const zones = new Map<string, TimeZone>();

/** The zone with an IANA name or an offset such as `+05:30`. Any other name is an error. */
export function timeZone(name: string): TimeZone {
  const zone = findTimeZone(name);
  if (zone !== undefined) return zone;
  throw new QuernError("plan", `Cannot find time zone "${name}"`, {
    hint: "Use an IANA name such as Europe/Berlin, or an offset such as +05:30.",
  });
}

/** As `timeZone`, but undefined for an unknown name. */
export function findTimeZone(name: string): TimeZone | undefined {
  const known = zones.get(name);
  if (known !== undefined) return known;
  const zone = createZone(name);
  if (zones.size >= MAX_CACHED_ZONES) zones.clear();
  if (zone !== undefined) zones.set(name, zone);
  return zone;
}

/** The seconds in an offset such as `+05`, `-0330` or `+05:30`. */
export function parseOffset(text: string): number | undefined {
  const parts = OFFSET_TEXT.exec(text);
  if (parts === null) return undefined;
  const [hours, minutes, seconds] = parts.slice(2).map((part) => Number(part ?? 0));
  if (hours > 23 || minutes > 59 || seconds > 59) return undefined;
  const size = hours * 3600 + minutes * 60 + seconds;
  return parts[1] === "-" ? 0 - size : size;
}

/** The offset at a local time, or undefined if the clocks skip that time or show it twice. */
export function uniqueOffsetOfLocal(zone: TimeZone, local: number): number | undefined {
  const before = zone.offsetAt(local - SECONDS_PER_DAY);
  const after = zone.offsetAt(local + SECONDS_PER_DAY);
  if (before === after) return before;
  const beforeHolds = zone.offsetAt(local - before) === before;
  if (beforeHolds === (zone.offsetAt(local - after) === after)) return undefined;
  return beforeHolds ? before : after;
}

/** The offset at a local time. One that is shown twice is taken the second time, and a skipped one moves forward. */
export function offsetOfLocal(zone: TimeZone, local: number): number {
  const after = zone.offsetAt(local + SECONDS_PER_DAY);
  return zone.offsetAt(local - after) === after ? after : zone.offsetAt(local - SECONDS_PER_DAY);
}

/**
 * The first instant at which the clocks show a local time or a later one. A day or an hour starts then, even if its
 * first minutes are skipped or repeated.
 */
export function firstInstantFrom(zone: TimeZone, local: number): number {
  const before = zone.offsetAt(local - SECONDS_PER_DAY);
  if (zone.offsetAt(local - before) === before) return local - before;
  const after = zone.offsetAt(local + SECONDS_PER_DAY);
  if (zone.offsetAt(local - after) === after) return local - after;
  let [early, late] = [local - after, local - before];
  while (late - early > 1) {
    const middle = Math.floor((early + late) / 2);
    if (zone.offsetAt(middle) === before) early = middle;
    else late = middle;
  }
  return late;
}

function createZone(name: string): TimeZone | undefined {
  if (/^(?:UTC|GMT|Z)$/i.test(name)) return fixedZone(0);
  if (/^[+-]/.test(name)) {
    const offset = parseOffset(name);
    return offset === undefined ? undefined : fixedZone(offset);
  }
  if (!/^[a-z]/i.test(name) || (name.length === 3 && !SHORT_NAME.test(name))) return undefined;
  try {
    return new NamedZone(new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" }));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function fixedZone(offset: number): TimeZone {
  return { fixedOffset: offset, offsetAt: () => offset };
}

/** A span of `BLOCK_SECONDS`, in which the offset changes at most once. */
interface Block {
  readonly index: number;
  readonly before: number;
  readonly changesAt: number;
  readonly after: number;
}

class NamedZone implements TimeZone {
  readonly fixedOffset: undefined = undefined;
  readonly #format: Intl.DateTimeFormat;
  readonly #blocks: Map<number, Block> = new Map();
  #latest: Block | undefined;

  constructor(format: Intl.DateTimeFormat) {
    this.#format = format;
  }

  offsetAt(seconds: number): number {
    const index = Math.floor(seconds / BLOCK_SECONDS) | 0;
    let block = this.#latest;
    if (block?.index !== index) block = this.#latest = this.#blocks.get(index) ?? this.#loadBlock(index);
    return seconds < block.changesAt ? block.before : block.after;
  }

  #loadBlock(index: number): Block {
    let start = index * BLOCK_SECONDS;
    let changesAt = start + BLOCK_SECONDS;
    const before = this.#askIntl(start);
    const after = this.#askIntl(changesAt);
    while (before !== after && changesAt - start > 1) {
      const middle = (start + changesAt) / 2;
      if (this.#askIntl(middle) === before) start = middle;
      else changesAt = middle;
    }
    if (this.#blocks.size >= MAX_CACHED_BLOCKS) this.#blocks.clear();
    const block = { index, before, changesAt, after };
    this.#blocks.set(index, block);
    return block;
  }

  #askIntl(seconds: number): number {
    const text = this.#format.format(1000 * Math.max(-MAX_DATE_SECONDS, Math.min(seconds, MAX_DATE_SECONDS)));
    return parseOffset(text.slice(text.indexOf("GMT") + "GMT".length)) ?? 0;
  }
}
