// Encodings and hashes that have a name of their own.
import { QuernError } from "../../common/errors.ts";
import { Binary, Int32, Utf8 } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import type { Exact } from "../../types/value.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { checkResultBytes, noteTakingApart } from "../result_size.ts";
import { BIGINT, BYTES, INTEGER, STRING } from "../type_classes.ts";

const INTEGER_OR_BYTES = [INTEGER, BYTES].map((expression) => ({ args: { expression }, returns: Utf8 }));

export const ENCODING_SHORTHANDS: readonly ScalarFunction[] = [
  defineScalar({
    name: "bin",
    aliases: ["to_bin", "to_binary"],
    signature: INTEGER_OR_BYTES,
    doc: "An integer, or the bytes of a string, in binary digits. A negative number is in 64-bit two's complement.",
    examples: [{ sql: "bin(5)", result: "101" }],
    call(value: Exact | string | Uint8Array) {
      if (typeof value === "number" || typeof value === "bigint") return BigInt.asUintN(64, BigInt(value)).toString(2);
      checkResultBytes("bin", 8 * value.length);
      const bytes = typeof value === "string" ? encodeUtf8(value) : value;
      return Array.from(bytes, (byte) => byte.toString(2).padStart(8, "0")).join("");
    },
  }),
  defineScalar({
    name: "from_base64",
    signature: { args: { str: STRING }, returns: Binary },
    doc: "The bytes that Base64 text stands for.",
    examples: [{ sql: "from_base64('dGVh')::VARCHAR", result: "tea" }],
    expand: ([text], { call, literal }) => call("decode", text, literal("base64", Utf8)),
  }),
  defineScalar({
    name: "hex",
    signature: INTEGER_OR_BYTES,
    doc: "An integer, or the bytes of a string, in hexadecimal with capital letters.",
    examples: [{ sql: "hex(255)", result: "FF" }],
    expand: ([value], { call, literal }) =>
      call("upper", value.type.kind === "int" ? call("to_hex", value) : call("encode", value, literal("hex", Utf8))),
  }),
  defineScalar({
    name: "sha1",
    signature: { args: { expression: BYTES }, returns: Utf8 },
    doc: "The SHA-1 hash, as hexadecimal text.",
    examples: [{ sql: "left(sha1('abc'), 8)", result: "a9993e36" }],
    expand: ([message], { call, literal }) =>
      call("encode", call("digest", message, literal("sha1", Utf8)), literal("hex", Utf8)),
  }),
  defineScalar({
    name: "to_base",
    signature: { args: { number: BIGINT, radix: BIGINT, min_length: BIGINT }, optional: 1, returns: Utf8 },
    doc: "A number that is not negative in a base from 2 to 36, with zeros before it up to `min_length`.",
    examples: [{ sql: "to_base(255, 16, 4)", result: "00FF" }],
    call(number: Exact, radix: Exact, length: Exact = 0) {
      if (number < 0 || radix < 2 || radix > 36 || length < 0 || length > 64) {
        const rule = "a number that is not negative, a base from 2 to 36 and a length from 0 to 64";
        throw new QuernError("execution", `to_base needs ${rule}, but got ${number}, ${radix} and ${length}`);
      }
      return BigInt(number).toString(Number(radix)).toUpperCase().padStart(Number(length), "0");
    },
  }),
  defineScalar({
    name: "to_base64",
    aliases: ["base64"],
    signature: { args: { expression: BYTES }, returns: Utf8 },
    doc: "Bytes as Base64 text, with padding.",
    examples: [{ sql: "to_base64('te')", result: "dGU=" }],
    expand: ([bytes], { call, literal }) => call("encode", bytes, literal("base64pad", Utf8)),
  }),
  defineScalar({
    name: "unbin",
    aliases: ["from_binary"],
    signature: { args: { str: STRING }, returns: Binary },
    doc: "The bytes that binary digits stand for.",
    examples: [{ sql: "unbin('1100001')::VARCHAR", result: "a" }],
    call(digits: string) {
      if (/[^01]/.test(digits)) {
        throw new QuernError("execution", `${describeValue(digits, Utf8)} is not binary digits`);
      }
      noteTakingApart(digits);
      const octets = digits.padStart(8 * Math.ceil(digits.length / 8), "0").match(/.{8}/g) ?? [];
      return Uint8Array.from(octets, (octet) => parseInt(octet, 2));
    },
  }),
  defineScalar({
    name: "unhex",
    aliases: ["from_hex"],
    signature: { args: { str: STRING }, returns: Binary },
    doc: "The bytes that hexadecimal text stands for. An odd first digit is a byte by itself.",
    examples: [{ sql: "unhex('746561')::VARCHAR", result: "tea" }],
    expand([text], { call, literal }) {
      const length = call("octet_length", text);
      const whole = call("lpad", text, call("+", length, call("%", length, literal(2, Int32))), literal("0", Utf8));
      return call("decode", whole, literal("hex", Utf8));
    },
  }),
];
