// Paths into JSON: `$.a[0]` as in JSONPath, `/a/0` as in a JSON Pointer, one key, or one index.
import { QuernError } from "../../../common/errors.ts";
import { ARRAY, ENTRY_WORDS, kindAt, MISSING, nodeAfter, OBJECT, type Tape } from "../../../formats/json/tape.ts";
import type { Value } from "../../../types/value.ts";
import { itemAt, type Key, keyOf, memberOf } from "./nodes.ts";

/** To one member of an object, one item of an array, or in a pointer either. A negative index counts from the end. */
interface Move {
  readonly key: Key | undefined;
  readonly index: number | undefined;
}

/** `.*`, `[*]` and `.**`, which before a key may be just `.`. */
type Wildcard = "members" | "items" | "descendants";

export type Path = readonly (Move | Wildcard)[];

const STEP = /\.(\*\*?|(?=\.))|\[(\*)\]|\[(?:#(?=-))?(-?\d+)\]|(?:\.|\[(?="[^]*"\]))"((?:[^"\\]|\\.)*)"\]?|\.([^.[]+)/y;

function toKey(key: string, index?: number): Move {
  return { key: keyOf(key), index };
}

function toIndex(index: number): Move {
  return { key: undefined, index };
}

/** A word that is a key, and in an array an index if it is a number. */
export function keyOrIndex(word: string): Move {
  return toKey(word, /^-?\d+$/.test(word) ? Number(word) : undefined);
}

export function parsePath(path: Value): Path {
  if (typeof path !== "string") return [toIndex(Number(path))];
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
    if (stars !== undefined || star) steps.push(star ? "items" : stars === "*" ? "members" : "descendants");
    else steps.push(index ? toIndex(Number(index)) : toKey(bare ?? quoted.replace(/\\(.)/gs, "$1")));
  }
  return steps;
}

/** The node that a path with no wildcard leads to, or `MISSING`. */
export function find(tape: Tape, root: number, path: Path): number {
  let node = root;
  for (let i = 0; i < path.length && node !== MISSING; i++) {
    const step = path[i];
    if (typeof step === "string") throw new QuernError("execution", "A JSON path with * must be a constant by itself");
    node = follow(tape, node, step);
  }
  return node;
}

/** Adds all the nodes that a path leads to, from its step at `position` on, to `found`. */
export function findAll(tape: Tape, node: number, path: Path, found: number[], position: number = 0): void {
  if (node === MISSING) return;
  if (position === path.length) return void found.push(node);
  const { entries } = tape;
  const step = path[position];
  const end = nodeAfter(entries, node);
  if (typeof step !== "string") {
    findAll(tape, follow(tape, node, step), path, found, position + 1);
  } else if (step === "descendants") {
    for (let inner = node; inner < end; inner += ENTRY_WORDS) findAll(tape, inner, path, found, position + 1);
  } else if (kindAt(entries, node) === (step === "items" ? ARRAY : OBJECT)) {
    for (let item = node + ENTRY_WORDS; item < end; item = nodeAfter(entries, item)) {
      findAll(tape, item, path, found, position + 1);
    }
  }
}

function follow(tape: Tape, node: number, { key, index }: Move): number {
  const kind = kindAt(tape.entries, node);
  if (kind === OBJECT && key !== undefined) return memberOf(tape, node, key);
  return kind === ARRAY && index !== undefined ? itemAt(tape, node, index) : MISSING;
}
