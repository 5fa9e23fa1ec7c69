// Strings from numbers, and from chance.
import { QuernError } from "../../common/errors.ts";
import { Utf8 } from "../../types/data_type.ts";
import type { Exact } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { BIGINT, INTEGER } from "../type_classes.ts";

export const chr: ScalarFunction = defineScalar({
  name: "chr",
  signature: { args: { expression: BIGINT }, returns: Utf8 },
  doc: "The character with a Unicode code point.",
  examples: [{ sql: "chr(233)", result: "é" }],
  call: characterOf,
});

export function characterOf(codePoint: Exact): string {
  const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
  if (codePoint < 0 || codePoint > 0x10ffff || isSurrogate) {
    throw new QuernError("execution", `chr needs the code point of a character, and ${codePoint} is none`);
  }
  return String.fromCodePoint(Number(codePoint));
}

export const toHex: ScalarFunction = defineScalar({
  name: "to_hex",
  signature: { args: { int: INTEGER }, returns: Utf8 },
  doc: "An integer in hexadecimal. A negative one is shown in 64-bit two's complement.",
  examples: [{ sql: "to_hex(255)", result: "ff" }],
  call: (value: Exact) => (value < 0 ? BigInt.asUintN(64, BigInt(value)) : value).toString(16),
});

export const uuid: ScalarFunction = defineScalar({
  name: "uuid",
  aliases: ["gen_random_uuid", "uuidv4"],
  signature: { args: {}, returns: Utf8 },
  volatility: "volatile",
  doc: "A random (version 4) UUID, new for each row.",
  examples: [{ sql: "length(uuid())", result: "36" }],
  // Browsers offer `randomUUID` only to secure pages.
  call: () => crypto.randomUUID?.() ?? "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, randomDigit),
});

function randomDigit(placeholder: string): string {
  const [byte] = crypto.getRandomValues(new Uint8Array(1));
  return (placeholder === "x" ? byte & 15 : byte & 3 | 8).toString(16);
}
