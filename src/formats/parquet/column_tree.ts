// How a field is laid out as Parquet's leaf columns. Plain data, shared by the reader and the writer.
import type { DataType } from "../../types/data_type.ts";
import { type Members, NO_MEMBERS } from "../../types/members.ts";
import type { PhysicalType } from "./constants.ts";

interface NodeBase {
  /** Never a dictionary type. */
  readonly type: DataType;
  /** The definition level from which the value is not NULL. */
  readonly definition: number;
}

/** A column of primitive values. */
export interface Leaf extends NodeBase {
  readonly kind: "leaf";
  /** Its position among the chunks of a row group. */
  readonly index: number;
  /** Its path in the file, for messages. */
  readonly name: string;
  readonly physical: PhysicalType;
  /** The bytes of one plain value; 0 for booleans and byte arrays. */
  readonly width: number;
  /** The number of lists above it. */
  readonly repetition: number;
  /** The type of the stored values, if not `type`: the bytes of a UUID, or milliseconds for seconds. */
  readonly storedType?: DataType;
}

/** Parquet has no unit of seconds, so such times and timestamps are stored in milliseconds. */
export function inMilliseconds(type: DataType): DataType | undefined {
  const isInSeconds = (type.kind === "time" || type.kind === "timestamp") && type.unit === "s";
  return isInSeconds ? { ...type, unit: "ms" } : undefined;
}

export interface StructNode extends NodeBase {
  readonly kind: "struct";
  readonly members: readonly ColumnNode[];
  /** If some of the type's members are left out, the positions in it of those that are here. */
  readonly positions?: readonly number[];
}

/** A list or a map. It has items from one definition level above its own. */
export interface ListNode extends NodeBase {
  readonly kind: "list";
  readonly item: ColumnNode;
}

export type ColumnNode = Leaf | StructNode | ListNode;

/** The deepest that a schema may nest, counting Parquet's own levels: a list takes two. */
export const MAX_SCHEMA_DEPTH = 120;

/** The leaves under a node, in file order. */
export function leavesOf(node: ColumnNode): Leaf[] {
  if (node.kind === "leaf") return [node];
  return node.kind === "list" ? leavesOf(node.item) : node.members.flatMap(leavesOf);
}

/** The part of a tree that gives `wanted`. A struct keeps at least one leaf, whose levels tell its shape. */
export function withOnly(node: ColumnNode, wanted: Members, sizeOf: (node: ColumnNode) => number): ColumnNode {
  if (wanted === "all" || node.kind === "leaf") return node;
  if (node.kind === "list") {
    return node.type.kind === "map" ? node : { ...node, item: withOnly(node.item, wanted, sizeOf) };
  }
  if (node.type.kind !== "struct") return node;
  const names = node.type.fields.map(({ name }) => name);
  const members = node.members.map((member, i) => withOnly(member, wanted.get(names[i]) ?? NO_MEMBERS, sizeOf));
  const positions = [...names.keys()].filter((i) => wanted.has(names[i]));
  if (positions.length === 0) {
    const sizes = members.map(sizeOf);
    positions.push(sizes.indexOf(sizes.reduce((least, size) => Math.min(least, size))));
  }
  return { ...node, members: positions.map((position) => members[position]), positions };
}

/** The bytes of one plain value of each type that has a size of its own. */
export const PLAIN_WIDTHS: Readonly<Record<PhysicalType, number>> = {
  BOOLEAN: 0,
  INT32: 4,
  INT64: 8,
  INT96: 12,
  FLOAT: 4,
  DOUBLE: 8,
  BYTE_ARRAY: 0,
  FIXED_LEN_BYTE_ARRAY: 0,
};
