// One SELECT while it is being put together, and its text.
import type { Column, ColumnId, SortKey } from "../../plan/expr.ts";
import type { DataType } from "../../types/data_type.ts";
import { atom, type Fragment, joined } from "./fragment.ts";
import type { Target } from "./target.ts";

/** How a block writes a value. */
export interface Term extends Fragment {
  readonly form: "column" | "literal" | "computed";
  /** The name that a column has in its table. */
  readonly name?: string;
  /** Whether it must not be written twice, as it may give another value or holds a subquery. */
  readonly once?: boolean;
  readonly hasAggregate?: boolean;
  readonly hasWindow?: boolean;
}

export interface OrderTerm extends Omit<SortKey, "expr"> {
  readonly term: Term;
  readonly type: DataType;
  /** The term as `ORDER BY` needs it. */
  readonly sortable: Fragment;
}

/** A `UNION` that a block reads, and can stand for as long as it adds no more than an order and a limit. */
export interface Compound {
  readonly terms: readonly Term[];
  /** The text, given the names of its columns. */
  write(names: readonly string[], distinct: boolean): string;
}

export interface Block {
  readonly schema: readonly Column[];
  readonly terms: ReadonlyMap<ColumnId, Term>;
  /** What to call it, if it becomes a derived table. */
  readonly label?: string;
  readonly commonTables: readonly { readonly text: string; readonly recursive: boolean }[];
  readonly from?: string;
  readonly isJoin?: boolean;
  readonly compound?: Compound;
  readonly where: readonly Term[];
  /** Empty for one group of all the rows. */
  readonly groupBy?: string;
  readonly having: readonly Term[];
  readonly hasWindow?: boolean;
  /** What the select list does to the rows, for which it must hold `terms`. */
  readonly selecting?: { readonly effect: "distinct" | "unnest"; readonly terms: readonly Term[] };
  readonly orderBy: readonly OrderTerm[];
  /** `LIMIT` and `OFFSET`. */
  readonly limit?: string;
}

/** One item of a select list. Without a name, any will do. */
export interface Item {
  readonly term: Term;
  readonly name?: string;
}

export const EMPTY_BLOCK: Block = {
  schema: [],
  terms: new Map(),
  commonTables: [],
  where: [],
  having: [],
  orderBy: [],
};

/** The block, giving these columns by these terms. */
export function giving(block: Block, schema: readonly Column[], terms: readonly Term[]): Block {
  return { ...block, schema, terms: new Map(schema.map(({ id }, i) => [id, terms[i]])) };
}

/** The block, giving more columns. */
export function alsoGiving(block: Block, columns: readonly Column[], terms: readonly Term[]): Block {
  const added = columns.map(({ id }, i) => [id, terms[i]] as const);
  return { ...block, schema: [...block.schema, ...columns], terms: new Map([...block.terms, ...added]) };
}

export function isSameTerm(a: Term, b: Term): boolean {
  return a === b || (a.text === b.text && !a.once);
}

/** Whether rows are settled only after its `WHERE`, `HAVING` and windows, so that nothing can join those. */
export function isSealed(block: Block): boolean {
  return block.limit !== undefined || block.selecting !== undefined;
}

/** Whether it has no more than `FROM`, `WHERE` and `ORDER BY`. */
export function isRowByRow(block: Block): boolean {
  return !isSealed(block) && block.groupBy === undefined && !block.hasWindow;
}

export function direction({ descending, nullsFirst }: Omit<SortKey, "expr">): string {
  return `${descending ? " DESC" : ""} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
}

export function writeBlock(block: Block, items: readonly Item[], target: Target): string {
  const { commonTables, orderBy, limit } = block;
  const keys = orderBy.map((key) => (resultNamed(key, items, target) ?? key.sortable.text) + direction(key));
  const recursive = commonTables.some((table) => table.recursive) ? "RECURSIVE " : "";
  return [
    commonTables.length > 0 && `WITH ${recursive}${commonTables.map(({ text }) => text).join(", ")}`,
    writeCompound(block, items, target) ?? writeSelect(block, items, target),
    keys.length > 0 && `ORDER BY ${keys.join(", ")}`,
    limit,
  ].filter(Boolean).join(" ");
}

/** The name or the position of the result that is this key, if one is. */
function resultNamed({ term, sortable }: OrderTerm, items: readonly Item[], target: Target): string | undefined {
  const position = sortable.text === term.text ? items.findIndex((item) => isSameTerm(item.term, term)) : -1;
  if (position < 0) return undefined;
  const { name } = items[position];
  const isUnique = items.every((item, i) => i === position || (item.name !== undefined && item.name !== name));
  return name !== undefined && isUnique ? target.identifier(name) : String(position + 1);
}

function writeCompound(block: Block, items: readonly Item[], target: Target): string | undefined {
  const { compound, selecting } = block;
  if (!compound || block.where.length > 0 || block.groupBy !== undefined) return undefined;
  if (!target.ordersUnions && (block.orderBy.length > 0 || block.limit !== undefined)) return undefined;
  const isWhole = items.length === compound.terms.length && items.every(({ term }, i) => term === compound.terms[i]);
  const names = items.map(({ name, term }) => name ?? term.name!);
  if (!isWhole || new Set(names).size < names.length) return undefined;
  if (block.orderBy.some((key) => resultNamed(key, items, target) === undefined)) return undefined;
  return compound.write(names, selecting?.effect === "distinct");
}

function writeSelect(block: Block, items: readonly Item[], target: Target): string {
  const { from, where, groupBy, having, selecting } = block;
  const list = items.map(({ term, name }) =>
    name === undefined || (name === term.name && target.impliesNames)
      ? term.text
      : `${term.text} AS ${target.identifier(name)}`
  );
  const hidesGrouping = groupBy === "" && !items.some(({ term }) => term.hasAggregate);
  const tests = hidesGrouping && target.dropsEmptyGroup ? [...having, atom("count(*) >= 0")] : having;
  return [
    selecting?.effect === "distinct" ? "SELECT DISTINCT" : "SELECT",
    list.join(", ") || "1",
    from && `FROM ${from}`,
    where.length > 0 && `WHERE ${joined("and", where).text}`,
    groupBy ? `GROUP BY ${groupBy}` : hidesGrouping && !target.dropsEmptyGroup && "GROUP BY ()",
    tests.length > 0 && `HAVING ${joined("and", tests).text}`,
  ].filter(Boolean).join(" ");
}
