// From Parquet's schema to fields, with the types that DataFusion reports, and to the trees that read them.
import { QuernError } from "../../common/errors.ts";
import {
  BinaryView,
  type DataType,
  type Field,
  field,
  structType,
  type TypeOf,
  Utf8View,
} from "../../types/data_type.ts";
import { type ColumnNode, type Leaf, MAX_SCHEMA_DEPTH, PLAIN_WIDTHS } from "./column_tree.ts";
import { CONVERTED_TYPES, LOGICAL_TYPES, PHYSICAL_TYPES, type Repetition, REPETITIONS } from "./constants.ts";
import { damaged, inColumn } from "./damaged.ts";
import { leafType } from "./leaf_type.ts";
import type { ParquetOptions } from "./options.ts";
import type { ThriftStruct } from "./thrift.ts";

/** A field and the way to read it. */
export interface Column {
  readonly field: Field;
  readonly node: ColumnNode;
}

interface Element {
  readonly name: string;
  readonly path: string;
  readonly repetition: Repetition;
  readonly raw: ThriftStruct;
  readonly children: readonly Element[];
  /** Only on a leaf. */
  readonly leafIndex?: number;
}

/** The levels that the elements above have used up. */
interface Levels {
  readonly definition: number;
  readonly repetition: number;
}

/** The columns of a file. `hints` are the fields of an embedded Arrow schema, and `declared` the table's. */
export function readSchema(
  elements: readonly ThriftStruct[],
  hints: readonly Field[] | undefined,
  options: ParquetOptions,
  declared: readonly Field[] = [],
): Column[] {
  const builder = new ColumnBuilder(options, declared);
  const columns = builder.members(elementTree(elements), { definition: 0, repetition: 0 }, hints);
  return columns.map((column) => withReportedType(column, options));
}

function elementTree(elements: readonly ThriftStruct[]): Element {
  let next = 0;
  let leafCount = 0;
  const build = (parentPath: string, depth: number): Element => {
    if (depth > MAX_SCHEMA_DEPTH) {
      throw new QuernError("resources", `The Parquet schema nests deeper than the limit of ${MAX_SCHEMA_DEPTH} levels`);
    }
    const raw = elements[next++];
    const name = raw?.text(4);
    if (name === undefined) throw damaged("its schema is incomplete");
    const path = depth > 1 ? `${parentPath}.${name}` : name;
    const repetition = REPETITIONS[raw.number(3) ?? 0];
    if (repetition === undefined) throw damaged("its schema has an unknown repetition");
    const childCount = raw.number(5) ?? 0;
    const leafIndex = depth > 0 && childCount === 0 && raw.number(1) !== undefined ? leafCount++ : undefined;
    const children: Element[] = [];
    while (children.length < childCount) children.push(build(path, depth + 1));
    return { name, path, repetition, raw, children, leafIndex };
  };
  const root = build("", 0);
  if (next !== elements.length) throw damaged("its schema has elements outside the tree");
  return root;
}

function hasLeaves(element: Element): boolean {
  return element.leafIndex !== undefined || element.children.some(hasLeaves);
}

class ColumnBuilder {
  readonly #options: ParquetOptions;
  /** A UUID column that its table declares binary keeps its bytes. */
  readonly #declaredBinary: ReadonlySet<string>;

  constructor(options: ParquetOptions, declared: readonly Field[]) {
    this.#options = options;
    const binary = declared.filter(({ type }) => type.kind === "binary" || type.kind === "fixedBinary");
    this.#declaredBinary = new Set(binary.map(({ name }) => name));
  }

  /** A group with no leaves stores nothing, and is left out. */
  members(group: Element, levels: Levels, hints: readonly Field[] | undefined): Column[] {
    const fitting = hints?.length === group.children.length ? hints : [];
    return group.children.flatMap((child, i) =>
      hasLeaves(child) ? [this.#column(child, levels, fitting[i]?.type)] : []
    );
  }

  #column(element: Element, levels: Levels, hint: DataType | undefined): Column {
    const { name, repetition } = element;
    if (repetition === "REPEATED") {
      // With no LIST above it, this is a list that is never NULL, of items that are never NULL.
      const item = this.#value(element, inside(levels), itemHint(hint), false);
      return listColumn(name, false, levels, item, hint);
    }
    const nullable = repetition === "OPTIONAL";
    return this.#value(element, { ...levels, definition: levels.definition + Number(nullable) }, hint, nullable);
  }

  /** The element apart from its repetition, which `levels` already counts. */
  #value(element: Element, levels: Levels, hint: DataType | undefined, nullable: boolean): Column {
    const { name, children } = element;
    if (hint?.kind === "dictionary") {
      const { field, node } = this.#value(element, levels, hint.value, nullable);
      return { field: { ...field, type: { ...hint, value: field.type } }, node };
    }
    if (element.leafIndex !== undefined) return this.#leaf(element, levels, hint, nullable);
    const [repeated] = children;
    const annotation = children.length === 1 && repeated.repetition === "REPEATED" && groupAnnotation(element);
    if (annotation === "map" && repeated.children.length === 2 && repeated.children.every(hasLeaves)) {
      const entries = this.#struct(repeated, inside(levels), itemHint(hint), false);
      return mapColumn(name, nullable, levels, entries, hint);
    }
    if (!annotation) return this.#struct(element, levels, hint, nullable);
    const item = isOwnItem(repeated, name)
      ? this.#value(repeated, inside(levels), itemHint(hint), false)
      : this.#column(repeated.children[0], inside(levels), itemHint(hint));
    return listColumn(name, nullable, levels, item, hint);
  }

  #struct(element: Element, levels: Levels, hint: DataType | undefined, nullable: boolean): Column {
    const hints = hint?.kind === "struct" ? hint.fields : undefined;
    const members = this.members(element, levels, hints);
    const fitting = hints?.length === members.length ? hints : [];
    const type = structType(
      members.map(({ field }, i) => ({ ...field, nullable: fitting[i]?.nullable ?? field.nullable })),
    );
    return {
      field: field(element.name, type, nullable),
      node: { kind: "struct", type, definition: levels.definition, members: members.map((member) => member.node) },
    };
  }

  #leaf(
    { name, path, raw, leafIndex }: Element,
    levels: Levels,
    hint: DataType | undefined,
    nullable: boolean,
  ): Column {
    try {
      const physical = PHYSICAL_TYPES[raw.number(1)!];
      if (physical === undefined) throw damaged("a column has an unknown physical type");
      const isFixed = physical === "FIXED_LEN_BYTE_ARRAY";
      const width = isFixed ? raw.count(2, "a column's byte width") : PLAIN_WIDTHS[physical];
      const options = this.#declaredBinary.has(path) ? { ...this.#options, uuidAsBinary: true } : this.#options;
      const { type, storedType } = leafType(raw, physical, width, hint, options);
      const node: Leaf = {
        kind: "leaf",
        type,
        ...levels,
        index: leafIndex!,
        name: path,
        physical,
        width,
        storedType,
      };
      return { field: field(name, type, nullable || type.kind === "null"), node };
    } catch (error) {
      throw inColumn(error, path);
    }
  }
}

function inside({ definition, repetition }: Levels): Levels {
  return { definition: definition + 1, repetition: repetition + 1 };
}

function itemHint(hint: DataType | undefined): DataType | undefined {
  if (hint?.kind === "list") return hint.item.type;
  return hint?.kind === "map" ? hint.entries.type : undefined;
}

function groupAnnotation({ raw }: Element): "list" | "map" | undefined {
  const converted = CONVERTED_TYPES[raw.number(6) ?? -1];
  if (converted === "LIST" || raw.struct(10)?.struct(LOGICAL_TYPES.LIST)) return "list";
  const isMap = converted === "MAP" || converted === "MAP_KEY_VALUE" || raw.struct(10)?.struct(LOGICAL_TYPES.MAP);
  return isMap ? "map" : undefined;
}

/** The specification's rules for older lists, whose repeated element is the item instead of a wrapper round it. */
function isOwnItem(repeated: Element, listName: string): boolean {
  const { name, children } = repeated;
  return children.length !== 1 || children[0].repetition === "REPEATED" || name === "array" ||
    name === `${listName}_tuple`;
}

function listColumn(name: string, nullable: boolean, levels: Levels, item: Column, hint: DataType | undefined): Column {
  const type: DataType = hint?.kind === "list"
    ? { ...hint, item: { ...hint.item, type: item.field.type } }
    : { kind: "list", variant: "standard", item: item.field, size: null };
  return {
    field: field(name, type, nullable),
    node: { kind: "list", type, definition: levels.definition, item: item.node },
  };
}

function mapColumn(
  name: string,
  nullable: boolean,
  levels: Levels,
  entries: Column,
  hint: DataType | undefined,
): Column {
  // Some writers mark keys optional, which Arrow does not allow.
  const [key, value] = (entries.field.type as TypeOf<"struct">).fields;
  const pair = structType([{ ...key, nullable: false }, value]);
  const entriesName = hint?.kind === "map" ? hint.entries.name : entries.field.name;
  const sorted = hint?.kind === "map" && hint.sorted;
  const type: DataType = { kind: "map", entries: field(entriesName, pair, false), sorted };
  return {
    field: field(name, type, nullable),
    node: { kind: "list", type, definition: levels.definition, item: { ...entries.node, type: pair } },
  };
}

/** DataFusion's options change the type of top-level columns only. */
function withReportedType(column: Column, { binaryAsString, schemaForceViewTypes }: ParquetOptions): Column {
  let { type } = column.field;
  if (type.kind !== "binary" && type.kind !== "string") return column;
  if (binaryAsString) type = { kind: "string", variant: type.variant };
  if (schemaForceViewTypes ?? true) type = type.kind === "string" ? Utf8View : BinaryView;
  return { field: { ...column.field, type }, node: { ...column.node, type } };
}
