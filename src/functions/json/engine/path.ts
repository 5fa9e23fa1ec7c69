// Paths into JSON: `$.a[0]` as in JSONPath, `/a/0` as in a JSON Pointer, one key, or one index.
import { QuernError } from "../../../common/errors.ts";
import { BACKSLASH } from "../../../formats/json/scanner.ts";
import { ARRAY, ENTRY_WORDS, KEY, MISSING, nodeAfter, OBJECT } from "../../../formats/json/tape.ts";
import type { Value } from "../../../types/value.ts";
import { encodeUtf8 } from "../../../vector/utf8.ts";
import { type JsonDocument, ROOT } from "./document.ts";

/** To one member of an object, one item of an array, or in a pointer either. A negative index counts from the end. */
interface Move {
  readonly key?: string;
  /** The key's bytes, unless JSON would have to escape some. */
  readonly plainKey?: Uint8Array;
  readonly index?: number;
}

/** `.*`, `[*]` and `.**`. */
type Wildcard = "members" | "items" | "descendants";

export type Path = readonly (Move | Wildcard)[];

const STEP = /\.(\*\*?)|\[(\*)\]|\[(?:#(?=-))?(-?\d+)\]|(?:\.|\[(?="[^]*"\]))"((?:[^"\\]|\\.)*)"\]?|\.([^.[]+)/y;

function toKey(key: string, index?: number): Move {
  return { key, plainKey: JSON.stringify(key) === `"${key}"` ? encodeUtf8(key) : undefined, index };
}

/** A word that is a key, and in an array an index if it is a number. */
export function keyOrIndex(word: string): Move {
  return toKey(word, /^-?\d+$/.test(word) ? Number(word) : undefined);
}

export function parsePath(path: Value): Path {
  if (typeof path !== "string") return [{ index: Number(path) }];
  if (path === "") return [];
  if (path[0] === "/") {
    return path.slice(1).split("/").map((word) => keyOrIndex(word.replaceAll("~1", "/").replaceAll("~0", "~")));
  }
  if (!/^\$($|[.[])/.test(path)) return [toKey(path)];
  const steps: (Move | Wildcard)[] = [];
  for (STEP.lastIndex = 1; STEP.lastIndex < path.length;) {
    const rest = path.slice(STEP.lastIndex);
    const match = STEP.exec(path);
    if (!match) throw new QuernError("execution", `Cannot read the JSON path '${path}' from '${rest}' on`);
    const [, stars, star, index, quoted, bare] = match;
    if (stars || star) steps.push(star ? "items" : stars === "*" ? "members" : "descendants");
    else steps.push(index ? { index: Number(index) } : toKey(bare ?? quoted.replace(/\\(.)/gs, "$1")));
  }
  return steps;
}

/** The node that a path with no wildcard leads to, or `MISSING`. */
export function find(document: JsonDocument, path: Path): number {
  let node = ROOT;
  for (let i = 0; i < path.length && node !== MISSING; i++) {
    const step = path[i];
    if (typeof step === "string") throw new QuernError("execution", "A JSON path with * must be a constant by itself");
    node = follow(document, node, step);
  }
  return node;
}

/** All the nodes that a path leads to. */
export function findAll(document: JsonDocument, path: Path): number[] {
  const withDescendants = (node: number): number[] => [node, ...document.items(node).flatMap(withDescendants)];
  return path.reduce((nodes, step) =>
    nodes.flatMap((node) => {
      if (step === "descendants") return withDescendants(node);
      if (typeof step !== "string") return follow(document, node, step) || [];
      return document.kind(node) === (step === "items" ? ARRAY : OBJECT) ? document.items(node) : [];
    }), [ROOT]);
}

function follow(document: JsonDocument, node: number, move: Move): number {
  const kind = document.kind(node);
  if (kind === OBJECT && move.key !== undefined) return memberOf(document, node, move);
  return kind === ARRAY && move.index !== undefined ? document.items(node).at(move.index) ?? MISSING : MISSING;
}

/** Of two members with one key, the first counts. */
function memberOf(document: JsonDocument, object: number, { key, plainKey }: Move): number {
  const { entries } = document;
  const end = nodeAfter(entries, object);
  for (let node = object + ENTRY_WORDS; node < end; node = nodeAfter(entries, node)) {
    if (plainKey && document.hasPlainKey(node, plainKey)) return node;
    if (mayHideKey(document, node, plainKey) && document.key(node) === key) return node;
  }
  return MISSING;
}

/** Whether a member's key has an escape before it first differs from the wanted one. */
function mayHideKey({ bytes, entries }: JsonDocument, node: number, plainKey: Uint8Array | undefined): boolean {
  if (plainKey === undefined) return true;
  let at = entries[node + KEY] + 1;
  for (let i = 0; i < plainKey.length && bytes[at] === plainKey[i]; i++) at++;
  return bytes[at] === BACKSLASH;
}
