// Binary values to and from hexadecimal and Base64 text.
import { QuernError } from "../../common/errors.ts";
import { Binary, type DataType, LargeBinary, LargeUtf8, Utf8 } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import type { BytesVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, ScalarFunction } from "../function.ts";
import { bytesOf, isNullAt } from "../operands.ts";
import { BINARY, BYTES, STRING } from "../type_classes.ts";

/** Appends the other form of a range of bytes. */
type Writer = (data: Uint8Array, start: number, end: number, output: BytesBuilder) => void;

const FORMATS: ReadonlyMap<unknown, { readonly encode: Writer; readonly decode: Writer }> = new Map([
  ["hex", { encode: writeHex, decode: readHex }],
  ["base64", { encode: writeBase64, decode: readBase64 }],
  ["base64pad", { encode: writePaddedBase64, decode: readBase64 }],
]);

export const encode: ScalarFunction = defineScalar({
  name: "encode",
  signature: [{ args: { expression: BYTES, format: STRING }, returns: ([type]) => isLarge(type) ? LargeUtf8 : Utf8 }, {
    args: { expression: STRING },
    returns: Binary,
  }],
  // A NULL format is an error, so the call may not be folded to NULL.
  strict: false,
  doc:
    "Bytes as text. `format` is `'hex'`, `'base64'` (without padding) or `'base64pad'`. Without a format, it gives a text's bytes in UTF-8.",
  examples: [{ sql: "encode('mill', 'base64pad')", result: "bWlsbA==" }],
  expand: ([text, format], { cast }) => format ? undefined : cast(text, Binary),
  kernel: ({ args, returns }) => ([bytes]) => recode(bytesOf(bytes), returns, formatOf(args[1]).encode),
});

export const decode: ScalarFunction = defineScalar({
  name: "decode",
  signature: [{
    args: { expression: BYTES, format: STRING },
    returns: ([type]) => isLarge(type) ? LargeBinary : Binary,
  }, { args: { expression: BINARY }, returns: Utf8 }],
  strict: false,
  doc:
    "The bytes that `encode` wrote as text. Base64 is read with or without padding. Without a format, it reads bytes as UTF-8.",
  examples: [{ sql: "decode('6d696c6c', 'hex')::VARCHAR", result: "mill" }],
  expand: ([bytes, format], { cast }) => format ? undefined : cast(bytes, Utf8),
  kernel: ({ args, returns }) => ([text]) => recode(bytesOf(text), returns, formatOf(args[1]).decode),
});

function isLarge(type: DataType): boolean {
  return "variant" in type && type.variant === "large";
}

function formatOf({ constant }: Argument): { readonly encode: Writer; readonly decode: Writer } {
  const format = FORMATS.get(constant);
  if (format) return format;
  const given = constant === undefined ? "a column" : describeValue(constant, Utf8);
  throw new QuernError("plan", `The format must be 'hex', 'base64' or 'base64pad', not ${given}`);
}

/** Puts each row that is not NULL through a writer. */
function recode({ data, starts, ends, nulls, length }: BytesVector, type: DataType, write: Writer): BytesVector {
  const output = new BytesBuilder(length);
  for (let row = 0; row < length; row++) {
    // No form takes more than two bytes for one, and a Base64 group.
    output.reserve(2 * (ends[row] - starts[row]) + 4);
    if (!isNullAt(nulls, row)) write(data, starts[row], ends[row], output);
    output.endRow();
  }
  return output.finish(type, nulls);
}

const HEX_DIGITS = "0123456789abcdef";
const BASE64_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const PADDING = "=".charCodeAt(0);

const HEX_BYTES = Uint8Array.from(HEX_DIGITS, (digit) => digit.charCodeAt(0));

/** `output` must already have room. */
export function writeHex(data: Uint8Array, start: number, end: number, output: BytesBuilder): void {
  const digits = output.data;
  for (let at = start, to = output.size; at < end; at++, to += 2) {
    digits[to] = HEX_BYTES[data[at] >> 4];
    digits[to + 1] = HEX_BYTES[data[at] & 15];
  }
  output.size += 2 * (end - start);
}

function readHex(data: Uint8Array, start: number, end: number, output: BytesBuilder): void {
  for (let at = start; at < end; at += 2) {
    const byte = at + 1 < end ? hexDigit(data[at]) << 4 | hexDigit(data[at + 1]) : -1;
    if (byte < 0) throw malformed("hexadecimal", data, start, end);
    output.data[output.size++] = byte;
  }
}

function hexDigit(byte: number): number {
  return HEX_DIGITS.indexOf(String.fromCharCode(byte).toLowerCase());
}

function writeBase64(data: Uint8Array, start: number, end: number, output: BytesBuilder): void {
  let bits = 0;
  let bitCount = 0;
  for (let at = start; at < end; at++) {
    bits = bits << 8 | data[at];
    for (bitCount += 8; bitCount >= 6; bitCount -= 6) {
      output.data[output.size++] = BASE64_DIGITS.charCodeAt(bits >> bitCount - 6 & 63);
    }
  }
  if (bitCount > 0) output.data[output.size++] = BASE64_DIGITS.charCodeAt(bits << 6 - bitCount & 63);
}

function writePaddedBase64(data: Uint8Array, start: number, end: number, output: BytesBuilder): void {
  writeBase64(data, start, end, output);
  for (let size = end - start; size % 3 !== 0; size++) output.data[output.size++] = PADDING;
}

function readBase64(data: Uint8Array, start: number, end: number, output: BytesBuilder): void {
  let bits = 0;
  let bitCount = 0;
  let at = start;
  for (let digit; at < end && (digit = BASE64_DIGITS.indexOf(String.fromCharCode(data[at]))) >= 0; at++) {
    bits = bits << 6 | digit;
    bitCount += 6;
    if (bitCount >= 8) output.data[output.size++] = bits >> (bitCount -= 8);
  }
  // Each two bits left over stand for one sign of padding, and must be zeros.
  const isPadding = end - at <= bitCount / 2 && data.subarray(at, end).every((byte) => byte === PADDING);
  if (!isPadding || bitCount === 6 || (bits & (1 << bitCount) - 1) !== 0) throw malformed("Base64", data, start, end);
}

function malformed(format: string, data: Uint8Array, start: number, end: number): QuernError {
  return new QuernError("execution", `Cannot decode ${describeValue(decodeUtf8(data, start, end), Utf8)} as ${format}`);
}
