// Finding one's way among the values on a tape.
import { BACKSLASH, QUOTE, skipKey, unescape } from "../../../formats/json/scanner.ts";
import { ENTRY_WORDS, KEY, kindAt, MISSING, nodeAfter, type Tape } from "../../../formats/json/tape.ts";
import { scratch } from "../../../vector/allocator.ts";
import { decodeUtf8, encodeUtf8 } from "../../../vector/utf8.ts";
import type { Nulls } from "../../../vector/vector.ts";

/** A key to look for. */
export interface Key {
  readonly text: string;
  /** As JSON writes it, in its quotes. */
  readonly written: Uint8Array;
}

export function keyOf(text: string): Key {
  return { text, written: encodeUtf8(JSON.stringify(text)) };
}

/** The nodes of one kind, with `MISSING` in place of the others. */
export function onlyOfKind({ entries }: Tape, nodes: Int32Array, kind: number): Int32Array {
  const kept = scratch.int32(nodes.length);
  for (let row = 0; row < nodes.length; row++) kept[row] = kindAt(entries, nodes[row]) === kind ? nodes[row] : MISSING;
  return kept;
}

export function nullWhereMissing(nodes: Int32Array): Nulls {
  if (!nodes.includes(MISSING)) return null;
  const nulls = scratch.uint8(nodes.length);
  for (let row = 0; row < nodes.length; row++) nulls[row] = Number(nodes[row] === MISSING);
  return nulls;
}

/** Of an array's items or an object's members. Any other value has none. */
export function itemCount({ entries }: Tape, parent: number): number {
  const end = nodeAfter(entries, parent);
  let count = 0;
  for (let node = parent + ENTRY_WORDS; node < end; node = nodeAfter(entries, node)) count++;
  return count;
}

/** A negative index counts from the end. */
export function itemAt(tape: Tape, array: number, index: number): number {
  const { entries } = tape;
  const end = nodeAfter(entries, array);
  let skipped = index < 0 ? index + itemCount(tape, array) : index;
  if (skipped < 0) return MISSING;
  let node = array + ENTRY_WORDS;
  while (node < end && skipped-- > 0) node = nodeAfter(entries, node);
  return node < end ? node : MISSING;
}

/** Of two members with one key, the first counts. */
export function memberOf(tape: Tape, object: number, { text, written }: Key): number {
  const { bytes, entries } = tape;
  const end = nodeAfter(entries, object);
  for (let node = object + ENTRY_WORDS; node < end; node = nodeAfter(entries, node)) {
    const start = entries[node + KEY];
    let at = 1;
    while (written[at] !== QUOTE && written[at] !== BACKSLASH && bytes[start + at] === written[at]) at++;
    const byte = bytes[start + at];
    // An escape can be spelt in several ways.
    if (byte === BACKSLASH ? keyText(tape, node) === text : byte === QUOTE && written[at] === QUOTE) return node;
  }
  return MISSING;
}

/** The member of an object whose key is that of `other`, a member of another. */
export function memberLike(tape: Tape, object: number, other: number): number {
  const { bytes, entries } = tape;
  const wanted = entries[other + KEY];
  const end = nodeAfter(entries, object);
  for (let node = object + ENTRY_WORDS; node < end; node = nodeAfter(entries, node)) {
    if (isSameString(bytes, entries[node + KEY], wanted)) return node;
  }
  return MISSING;
}

/** Whether the strings that open at two positions hold the same text. */
export function isSameString(bytes: Uint8Array, a: number, b: number): boolean {
  let at = 1;
  while (bytes[a + at] === bytes[b + at] && bytes[a + at] !== QUOTE && bytes[a + at] !== BACKSLASH) at++;
  if (bytes[a + at] === BACKSLASH || bytes[b + at] === BACKSLASH) return stringAt(bytes, a) === stringAt(bytes, b);
  return bytes[a + at] === bytes[b + at];
}

export function keyText({ bytes, entries }: Tape, member: number): string {
  return stringAt(bytes, entries[member + KEY]);
}

function stringAt(bytes: Uint8Array, opening: number): string {
  const end = skipKey(bytes, opening);
  const text = new Uint8Array(end - opening);
  return decodeUtf8(text, 0, unescape(bytes, opening + 1, end - 1, text, 0));
}
