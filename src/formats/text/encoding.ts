// Character encodings: telling which one a file has, and turning it into the UTF-8 that the readers work on.
import { QuernError } from "../../common/errors.ts";
import { onDemand } from "../../common/on_demand.ts";
import type { Option } from "../options.ts";
import { decodeCodePage, isOwnCodePage, WINDOWS_1252 } from "./code_pages.ts";

/** Decodes a stream. No chunk marks its end. */
export type Decoder = (chunk?: Uint8Array) => string;

const loadWesternText = onDemand(() => import("./western_text.ts"));

export const UTF8 = "utf-8";

/** Longer marks come first, since UTF-32's begins with UTF-16's. */
const BYTE_ORDER_MARKS: readonly (readonly [encoding: string, mark: readonly number[]])[] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  [UTF8, [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const CODE_PAGES: ReadonlyMap<string, string> = new Map([
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
  ["macroman", "macintosh"],
  ["mac-roman", "macintosh"],
  ["latin-1", WINDOWS_1252],
  ["utf16", "utf-16le"],
]);

/** A label of the WHATWG Encoding Standard, a code page of Windows or MS-DOS, or UTF-32. */
export const encodingOption: Option<string> = {
  expected: "an encoding that this runtime knows, such as utf-8, utf-16le, windows-1252 or shift_jis",
  parse(raw: unknown): string | undefined {
    if (typeof raw !== "string") return undefined;
    const label = raw.toLowerCase().replace(/^ibm-?(?=\d)/, "cp");
    if (label === "utf-32le" || label === "utf-32be" || isOwnCodePage(label)) return label;
    try {
      return new TextDecoder(CODE_PAGES.get(label) ?? label).encoding;
    } catch {
      return undefined;
    }
  },
};

/** The encoding of a file that begins with `head`, and the size of its byte order mark. A mark outranks `given`. */
export async function detectEncoding(
  head: Uint8Array,
  given: string | undefined,
): Promise<{ encoding: string; markSize: number }> {
  for (const [encoding, mark] of BYTE_ORDER_MARKS) {
    if (mark.every((byte, i) => head[i] === byte)) return { encoding, markSize: mark.length };
  }
  return { encoding: given ?? unmarkedUtf16(head) ?? (await looksWestern(head) ? WINDOWS_1252 : UTF8), markSize: 0 };
}

/** In UTF-16, every other byte of mostly Latin text is zero. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const units = Math.min(head.length >> 1, 256);
  const zeros = [0, 0];
  for (let i = 0; i < 2 * units; i++) if (head[i] === 0) zeros[i & 1]++;
  if (Math.max(...zeros) <= 0.6 * units || Math.min(...zeros) > 0.1 * units || units < 2) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/**
 * Whether the bytes above ASCII are not UTF-8, and stand alone or in pairs as accented letters do. Whole words of them,
 * or odd words, are some other code page, and a mixture with UTF-8 is damage. Neither is guessed at: the reader reports them.
 */
async function looksWestern(head: Uint8Array): Promise<boolean> {
  let inShortRuns = 0;
  let inLongRuns = 0;
  for (let at = skipAscii(head); at < head.length; at++) {
    if (head[at] < 0x80) continue;
    const start = at;
    while (at < head.length && head[at] >= 0x80) at++;
    const isCutOff = at === head.length && head[start] >= 0xc2;
    if (isUtf8(head, start, at)) return false;
    if (isCutOff && head.length > 4096) break;
    if (at - start > 2) inLongRuns += at - start;
    else inShortRuns += at - start;
  }
  return inShortRuns > 4 * inLongRuns &&
    (await loadWesternText()).isPlausiblyWestern(decodeCodePage(WINDOWS_1252, head));
}

/** A position that has only ASCII before it, and is near the first byte that is not. */
function skipAscii({ buffer, byteOffset, length }: Uint8Array): number {
  if (byteOffset % 4 !== 0) return 0;
  const words = new Int32Array(buffer, byteOffset, length >>> 2);
  let at = 0;
  while (at < words.length && (words[at] & 0x80808080) === 0) at++;
  return 4 * at;
}

/** Whether a range is well-formed UTF-8. */
export function isUtf8(data: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end;) {
    const lead = data[at++];
    if (lead < 0x80) continue;
    const trailing = lead >= 0xf0 ? 3 : 1 + Number(lead >= 0xe0);
    if (lead < 0xc2 || lead > 0xf4 || at + trailing > end) return false;
    const second = data[at];
    const isOverlong = (lead === 0xe0 && second < 0xa0) || (lead === 0xf0 && second < 0x90);
    const isNoCharacter = (lead === 0xed && second > 0x9f) || (lead === 0xf4 && second > 0x8f);
    if (isOverlong || isNoCharacter) return false;
    for (const stop = at + trailing; at < stop; at++) if ((data[at] & 0xc0) !== 0x80) return false;
  }
  return true;
}

export const NOT_UTF8: { readonly reason: string; readonly hint: string; readonly option: string } = {
  reason: "The text is not valid UTF-8",
  hint: 'Name the file\'s encoding with the option "encoding", such as windows-1252, windows-1250, macintosh or cp850.',
  option: "encoding",
};

/** A decoder that refuses what is not valid in the encoding. */
export function createDecoder(encoding: string): Decoder {
  if (isOwnCodePage(encoding)) return (chunk) => decodeCodePage(encoding, chunk);
  const decode = encoding.startsWith("utf-32") ? utf32Decoder(encoding === "utf-32le") : platformDecoder(encoding);
  return (chunk) => {
    try {
      return decode(chunk);
    } catch (cause) {
      throw new QuernError("data", `The text is not valid ${encoding}`, { ...NOT_UTF8, cause });
    }
  };
}

function platformDecoder(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
}

function utf32Decoder(littleEndian: boolean): Decoder {
  let point = 0;
  let count = 0;
  return (chunk) => {
    if (chunk === undefined && count > 0) throw new Error("The last character is cut short");
    let text = "";
    for (const byte of chunk ?? []) {
      point = littleEndian ? point + byte * 256 ** count : 256 * point + byte;
      if (++count < 4) continue;
      text += String.fromCodePoint(point);
      point = count = 0;
    }
    return text;
  };
}
