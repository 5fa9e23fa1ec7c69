// JSON as a tree of JavaScript values, for the functions that rebuild or compare whole documents.
import { ARRAY, OBJECT } from "../../../formats/json/tape.ts";
import type { DataType } from "../../../types/data_type.ts";
import type { Value } from "../../../types/value.ts";
import { vectorOf } from "../../../vector/values.ts";
import type { Vector } from "../../../vector/vector.ts";
import { bytesOf, isNullAt } from "../../operands.ts";
import { type JsonDocument, ROOT, withDocument } from "./document.ts";
import { textValueOf } from "./lookup.ts";
import { sqlType, TEXT_READINGS } from "./readings.ts";

/** A value that is no object or array is its JSON text, so that a number keeps all its digits. */
export type Tree = string | Tree[] | Map<string, Tree>;

type Leaf = (document: JsonDocument, node: number) => string;

const asWritten = textValueOf(TEXT_READINGS.json) as Leaf;

/** The leaves of the tree that `structureOf` takes. */
export const asTypeName: Leaf = (document, node) => `"${sqlType(document, node)}"`;

function treeOf(document: JsonDocument, node: number, leaf: Leaf): Tree {
  const kind = document.kind(node);
  if (kind === ARRAY) return document.items(node).map((item) => treeOf(document, item, leaf));
  if (kind !== OBJECT) return leaf(document, node);
  return new Map(document.items(node).map((member) => [document.key(member), treeOf(document, member, leaf)]));
}

/** Computes each row from its arguments as trees, in which SQL's NULL is null. */
export function mapTrees(
  args: readonly Vector[],
  type: DataType,
  compute: (trees: readonly (Tree | null)[]) => Value,
  leaf: Leaf = asWritten,
): Vector {
  const columns = args.map(bytesOf);
  return withDocument((document) => {
    const treesAt = (row: number): (Tree | null)[] =>
      columns.map((texts) => {
        if (isNullAt(texts.nulls, row)) return null;
        document.load(texts, row);
        return treeOf(document, ROOT, leaf);
      });
    return vectorOf(type, Array.from({ length: args[0].length }, (_, row) => compute(treesAt(row))));
  });
}

/** With an `indent`, each item has a line of its own. */
export function printTree(tree: Tree, indent: string = "", margin: string = "\n"): string {
  if (typeof tree === "string") return tree;
  const print = (item: Tree): string => printTree(item, indent, margin + indent);
  const items = Array.isArray(tree)
    ? tree.map(print)
    : [...tree].map(([key, item]) => `${JSON.stringify(key)}:${indent && " "}${print(item)}`);
  const inside = indent && items.length > 0
    ? items.map((item) => margin + indent + item).join() + margin
    : items.join();
  return Array.isArray(tree) ? `[${inside}]` : `{${inside}}`;
}

/** As RFC 7386 has it: objects merge, and a null removes its member. */
export function mergePatch(target: Tree | null | undefined, patch: Tree): Tree {
  if (!(patch instanceof Map)) return patch;
  const merged = new Map(target instanceof Map ? target : []);
  for (const [key, item] of patch) {
    if (item === "null") merged.delete(key);
    else merged.set(key, mergePatch(merged.get(key), item));
  }
  return merged;
}

/** Whether `tree`, or any value within it, has all that `wanted` has. */
export function contains(tree: Tree, wanted: Tree): boolean {
  return covers(tree, wanted) ||
    (typeof tree !== "string" && [...tree.values()].some((item) => contains(item, wanted)));
}

function covers(tree: Tree | undefined, wanted: Tree): boolean {
  if (wanted instanceof Map) {
    return tree instanceof Map && [...wanted].every(([key, item]) => covers(tree.get(key), item));
  }
  if (Array.isArray(wanted)) {
    return Array.isArray(tree) && wanted.every((item) => tree.some((own) => covers(own, item)));
  }
  const areStrings = typeof tree === "string" && tree[0] === '"' && wanted[0] === '"';
  return areStrings ? JSON.parse(tree) === JSON.parse(wanted) : tree === wanted;
}

const NO_TYPE = '"NULL"';

/** Each holds the values of those before it. */
const NUMBER_TYPES = ['"UBIGINT"', '"BIGINT"', '"DOUBLE"'];

/** From a tree of type names, the one in which each array has a single item that describes all of its own. */
export function structureOf(tree: Tree): Tree {
  if (Array.isArray(tree)) return [tree.map(structureOf).reduce(commonStructure, NO_TYPE)];
  return typeof tree === "string" ? tree : new Map([...tree].map(([key, item]) => [key, structureOf(item)]));
}

function commonStructure(a: Tree, b: Tree): Tree {
  if (a === NO_TYPE || b === NO_TYPE || a === b) return a === NO_TYPE ? b : a;
  if (Array.isArray(a) && Array.isArray(b)) return [commonStructure(a[0], b[0])];
  if (a instanceof Map && b instanceof Map) {
    const keys = new Set([...a.keys(), ...b.keys()]);
    return new Map([...keys].map((key) => [key, commonStructure(a.get(key) ?? NO_TYPE, b.get(key) ?? NO_TYPE)]));
  }
  const ranks = [a, b].map((name) => NUMBER_TYPES.indexOf(name as string));
  return ranks.includes(-1) ? '"JSON"' : NUMBER_TYPES[Math.max(...ranks)];
}
