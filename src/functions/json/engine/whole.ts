// The functions that compare or rebuild whole documents.
import { skipKey } from "../../../formats/json/scanner.ts";
import {
  ARRAY,
  END,
  ENTRY_WORDS,
  KEY,
  kindAt,
  MISSING,
  nodeAfter,
  NULL,
  NUMBER,
  OBJECT,
  START,
  STRING,
  type Tape,
} from "../../../formats/json/tape.ts";
import { Json, Utf8 } from "../../../types/data_type.ts";
import { scratch } from "../../../vector/allocator.ts";
import { BytesBuilder } from "../../../vector/bytes_builder.ts";
import { withNulls } from "../../../vector/take.ts";
import { decodeUtf8 } from "../../../vector/utf8.ts";
import { booleanVector, type Vector } from "../../../vector/vector.ts";
import { nullsOfAny } from "../../operands.ts";
import { mapDocuments } from "./documents.ts";
import { isSameString, memberLike, nullWhereMissing } from "./nodes.ts";
import { appendJson, textsOf } from "./texts.ts";
import { isInteger } from "./type_names.ts";

const INDENT = "    ";

/** Whether each text, or any value within it, has all that the wanted one has. */
export function contains(texts: Vector, wanted: Vector): Vector {
  const found = mapDocuments([texts, wanted], ({ tape, roots: [roots, wantedRoots] }) => {
    const values = scratch.uint8(roots.length).fill(0);
    for (let row = 0; row < roots.length; row++) {
      const end = nodeAfter(tape.entries, roots[row]);
      for (let node = roots[row]; node < end && values[row] === 0; node += ENTRY_WORDS) {
        values[row] = Number(covers(tape, node, wantedRoots[row]));
      }
    }
    return booleanVector(values);
  });
  return withNulls(found, nullsOfAny([texts, wanted]));
}

function covers(tape: Tape, node: number, wanted: number): boolean {
  const { bytes, entries } = tape;
  const kind = kindAt(entries, wanted);
  if (kind >= STRING) {
    return kindAt(entries, node) >= STRING && isSameString(bytes, entries[node + START], entries[wanted + START]);
  }
  if (node === MISSING || kindAt(entries, node) !== kind) return false;
  if (kind !== OBJECT && kind !== ARRAY) return isSameScalar(tape, node, wanted);
  for (let item = wanted + ENTRY_WORDS; item < nodeAfter(entries, wanted); item = nodeAfter(entries, item)) {
    if (!(kind === OBJECT ? covers(tape, memberLike(tape, node, item), item) : hasItem(tape, node, item))) return false;
  }
  return true;
}

function hasItem(tape: Tape, array: number, wanted: number): boolean {
  const { entries } = tape;
  for (let item = array + ENTRY_WORDS; item < nodeAfter(entries, array); item = nodeAfter(entries, item)) {
    if (covers(tape, item, wanted)) return true;
  }
  return false;
}

/** They are spelt alike, or are fractions of the same value. */
function isSameScalar(tape: Tape, a: number, b: number): boolean {
  const { bytes, entries } = tape;
  const length = entries[a + END] - entries[a + START];
  let at = 0;
  while (at < length && bytes[entries[a + START] + at] === bytes[entries[b + START] + at]) at++;
  if (at === length && length === entries[b + END] - entries[b + START]) return true;
  const areFractions = kindAt(entries, a) === NUMBER && !isInteger(tape, a) && !isInteger(tape, b);
  return areFractions && numberAt(tape, a) === numberAt(tape, b);
}

function numberAt({ bytes, entries }: Tape, node: number): number {
  return Number(decodeUtf8(bytes, entries[node + START], entries[node + END]));
}

/** As RFC 7386 has it: objects merge, and a null removes its member. */
export function mergePatch(targets: Vector, patches: Vector): Vector {
  return mapDocuments([targets, patches], ({ tape, roots: [targetRoots, patchRoots] }) => {
    const output = new BytesBuilder(patchRoots.length);
    for (let row = 0; row < patchRoots.length; row++) {
      if (targetRoots[row] === MISSING) appendJson(tape, patchRoots[row], output);
      else appendMerged(tape, targetRoots[row], patchRoots[row], output);
      output.endRow();
    }
    return output.finish(Json, nullWhereMissing(patchRoots));
  });
}

/** The members that the patch leaves alone come first. */
function appendMerged(tape: Tape, given: number, patch: number, output: BytesBuilder): void {
  const { entries } = tape;
  if (kindAt(entries, patch) !== OBJECT) return appendJson(tape, patch, output);
  const target = kindAt(entries, given) === OBJECT ? given : MISSING;
  let separator = "{";
  for (let member = target + ENTRY_WORDS; member < nodeAfter(entries, target); member = nodeAfter(entries, member)) {
    if (memberLike(tape, patch, member) !== MISSING) continue;
    appendLabel(tape, member, separator, output);
    appendJson(tape, member, output);
    separator = ",";
  }
  for (let member = patch + ENTRY_WORDS; member < nodeAfter(entries, patch); member = nodeAfter(entries, member)) {
    if (kindAt(entries, member) === NULL) continue;
    appendLabel(tape, member, separator, output);
    appendMerged(tape, memberLike(tape, target, member), member, output);
    separator = ",";
  }
  output.appendText(separator === "{" ? "{}" : "}");
}

/** Each text without the members that are null. */
export function stripNulls(texts: Vector): Vector {
  return mapDocuments([texts], ({ tape, roots }) => textsOf(tape, roots[0], Json, appendStripped));
}

function appendStripped(tape: Tape, node: number, output: BytesBuilder): void {
  const { entries } = tape;
  const end = nodeAfter(entries, node);
  if (end === node + ENTRY_WORDS) return appendJson(tape, node, output);
  const isObject = kindAt(entries, node) === OBJECT;
  let separator = "";
  output.appendText(isObject ? "{" : "[");
  for (let item = node + ENTRY_WORDS; item < end; item = nodeAfter(entries, item)) {
    if (isObject && kindAt(entries, item) === NULL) continue;
    if (isObject) appendLabel(tape, item, separator, output);
    else output.appendText(separator);
    appendStripped(tape, item, output);
    separator = ",";
  }
  output.appendText(isObject ? "}" : "]");
}

/** Some text, and then a member's key and colon. */
function appendLabel({ bytes, entries }: Tape, member: number, before: string, output: BytesBuilder): void {
  output.appendText(before);
  output.appendBytes(bytes, entries[member + KEY], skipKey(bytes, entries[member + KEY]));
  output.appendText(":");
}

/** Each item gets an indented line of its own. */
export function pretty(texts: Vector): Vector {
  return mapDocuments([texts], ({ tape, roots }) => textsOf(tape, roots[0], Utf8, appendPretty));
}

const margins: string[] = [];

function marginAt(depth: number): string {
  return margins[depth] ??= `\n${INDENT.repeat(depth)}`;
}

function appendPretty(tape: Tape, node: number, output: BytesBuilder, depth: number = 0): void {
  const { entries } = tape;
  const end = nodeAfter(entries, node);
  if (end === node + ENTRY_WORDS) return appendJson(tape, node, output);
  const isObject = kindAt(entries, node) === OBJECT;
  output.appendText(isObject ? "{" : "[");
  for (let item = node + ENTRY_WORDS; item < end; item = nodeAfter(entries, item)) {
    if (item > node + ENTRY_WORDS) output.appendText(",");
    if (isObject) appendLabel(tape, item, marginAt(depth + 1), output);
    output.appendText(isObject ? " " : marginAt(depth + 1));
    appendPretty(tape, item, output, depth + 1);
  }
  output.appendText(marginAt(depth));
  output.appendText(isObject ? "}" : "]");
}
