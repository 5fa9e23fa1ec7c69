// UUIDs, which are text.
import { QuernError } from "../../common/errors.ts";
import { instantType, Int32, Utf8 } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { STRING } from "../type_classes.ts";

/** Browsers offer `randomUUID` only to secure pages. */
function randomUuid(): string {
  return crypto.randomUUID?.() ?? "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, randomDigit);
}

function randomDigit(placeholder: string): string {
  const [byte] = crypto.getRandomValues(new Uint8Array(1));
  return (placeholder === "x" ? byte & 15 : byte & 3 | 8).toString(16);
}

function timeOrderedUuid(): string {
  const time = Date.now().toString(16).padStart(12, "0");
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUuid().slice(15)}`;
}

function digitsOf(uuid: string): string {
  const digits = uuid.replaceAll("-", "");
  if (/^[\da-f]{32}$/i.test(digits)) return digits;
  throw new QuernError("execution", `${describeValue(uuid, Utf8)} is not a UUID`);
}

/** The version comes after the 12 digits in which version 7 has its milliseconds. */
const VERSION_AT = 12;

export const UUID_FUNCTIONS: readonly ScalarFunction[] = [
  defineScalar({
    name: "uuid",
    aliases: ["gen_random_uuid", "uuidv4"],
    signature: { args: {}, returns: Utf8 },
    volatility: "volatile",
    doc: "A random (version 4) UUID, new for each row.",
    examples: [{ sql: "length(uuid())", result: "36" }],
    call: randomUuid,
  }),
  defineScalar({
    name: "uuidv7",
    signature: { args: {}, returns: Utf8 },
    volatility: "volatile",
    doc: "A random UUID that begins with the present millisecond, so that later ones sort after it.",
    examples: [{ sql: "uuid_extract_version(uuidv7())", result: "7" }],
    call: timeOrderedUuid,
  }),
  defineScalar({
    name: "uuid_extract_timestamp",
    signature: {
      args: { uuid: STRING },
      returns: (_types, _args, settings) => instantType("ms", settings["execution.time_zone"]),
    },
    doc: "When a UUID of version 7 was made; NULL for any other.",
    examples: [{ sql: "year(uuid_extract_timestamp('018cc251-f400-7000-8000-000000000000'))", result: "2024" }],
    call(uuid: string) {
      const digits = digitsOf(uuid);
      return digits[VERSION_AT] === "7" ? parseInt(digits.slice(0, VERSION_AT), 16) : null;
    },
  }),
  defineScalar({
    name: "uuid_extract_version",
    signature: { args: { uuid: STRING }, returns: Int32 },
    doc: "The version of a UUID.",
    examples: [{ sql: "uuid_extract_version(uuid())", result: "4" }],
    call: (uuid: string) => parseInt(digitsOf(uuid)[VERSION_AT], 16),
  }),
];
