// What all the steps of writing one statement share, and the ways to make room in a block for another step.
import { BUILTIN_FUNCTIONS } from "../../functions/builtins.ts";
import { columnsReadInPlan, nodesOf } from "../../plan/copy_plan.ts";
import { type Column, columnExpr, type ColumnId, type Expr, newColumn } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { columnsRead, operandsOf, someExpr } from "../../plan/walk_expr.ts";
import { field } from "../../types/data_type.ts";
import { alsoGiving, type Block, EMPTY_BLOCK, giving, isSameTerm, type Item, type Term, writeBlock } from "./block.ts";
import { ATOM, type Fragment } from "./fragment.ts";
import { NamePool } from "./names.ts";
import { refuse, type Target } from "./target.ts";

/** A longer term that is needed twice gets a name in a derived table, or a chain of steps could double it each time. */
const MAX_REPEATED_LENGTH = 120;

/** The two rules that every step comes back to. */
export interface Rules {
  plan(writer: Writer, plan: Plan): Block;
  expr(writer: Writer, expr: Expr): Fragment;
}

/** A table of a `WITH` clause. */
export interface CommonTable {
  readonly name: string;
  readonly columns: readonly string[];
}

interface Statement {
  readonly target: Target;
  readonly rules: Rules;
  /** Aliases differ throughout the statement, so that no subquery can hide a table of an outer one. */
  readonly aliases: NamePool;
  /** These also differ from the tables that are read. */
  readonly commonNames: NamePool;
  readonly commonTables: Map<number, CommonTable>;
  /** The columns that anything reads. A derived table leaves the others out. */
  readonly needed: Set<ColumnId>;
}

/** A place in a statement, which sees the columns of the blocks around it. */
export class Writer {
  readonly statement: Statement;
  readonly target: Target;
  readonly #terms: ReadonlyMap<ColumnId, Term>;
  readonly #outer: Writer | undefined;

  private constructor(statement: Statement, terms: ReadonlyMap<ColumnId, Term>, outer?: Writer) {
    this.statement = statement;
    this.target = statement.target;
    this.#terms = terms;
    this.#outer = outer;
  }

  static of(plan: Plan, target: Target, rules: Rules): Writer {
    const nodes = nodesOf(plan);
    const needed = columnsReadInPlan(plan, new Set(nodes.flatMap((node) => node.kind === "unnest" ? node.lists : [])));
    const commonNames = new NamePool(nodes.flatMap((node) => node.kind === "scan" ? node.table.table : []));
    const statement = { target, rules, aliases: new NamePool(), commonNames, commonTables: new Map(), needed };
    return new Writer(statement, new Map());
  }

  /** Whether this place is within a subquery that can read an outer query's columns. */
  get isInner(): boolean {
    return this.#outer !== undefined;
  }

  /** The place that also sees these columns. */
  over({ terms }: Pick<Block, "terms">): Writer {
    return new Writer(this.statement, terms, this);
  }

  plan(plan: Plan): Block {
    return this.statement.rules.plan(this, plan);
  }

  /** As `plan`, where every column will be selected. */
  whole(plan: Plan): Block {
    for (const { id } of plan.schema) this.statement.needed.add(id);
    return this.plan(plan);
  }

  /** The text of a block that `whole` gave. */
  text(block: Block, names: readonly string[] = []): string {
    const items = block.schema.map(({ id }, i) => ({ term: block.terms.get(id)!, name: names[i] }));
    return writeBlock(block, items, this.target);
  }

  column({ id, name }: Column): Term {
    return this.#find(id) ?? refuse(`the column "${name}", which no table of the plan has,`);
  }

  fragment(expr: Expr): Fragment {
    return this.statement.rules.expr(this, expr);
  }

  term(expr: Expr): Term {
    if (expr.kind === "column") return this.column(expr.column);
    const { text, precedence } = this.fragment(expr);
    const read = [...columnsRead(expr)].map((id) => this.#find(id));
    return {
      text,
      precedence,
      form: isLiteral(expr) ? "literal" : "computed",
      once: someExpr(expr, (part) => part.kind === "subquery" || mayVary(part)),
      hasAggregate: expr.kind === "aggregate" || read.some((term) => term?.hasAggregate),
      hasWindow: expr.kind === "window" || read.some((term) => term?.hasWindow),
    };
  }

  /** The columns of a table in `FROM`. */
  columnsOf(alias: string, names: readonly string[]): Term[] {
    const { identifier } = this.target;
    return names.map((name) => ({ form: "column", name, text: `${alias}.${identifier(name)}`, precedence: ATOM }));
  }

  /** An alias that no other table has, ready to be written. */
  alias(wanted: string = "q"): string {
    return this.target.identifier(this.statement.aliases.take(wanted, "t"));
  }

  /** A new block that reads this one as a derived table. Its `ORDER BY` moves out, as SQL keeps no order within. */
  nest(block: Block): Block {
    const schema = this.#neededColumns(block);
    const pool = new NamePool();
    const items: Item[] = schema.map(({ id, name }) => ({
      term: block.terms.get(id)!,
      name: pool.take(name, "value"),
    }));
    const keyPositions = block.orderBy.map(({ term }) => {
      const position = items.findIndex((item) => isSameTerm(item.term, term));
      return position >= 0 ? position : items.push({ term, name: pool.take(term.name ?? "", "sort_key") }) - 1;
    });
    const outer = this.#derived(block.limit ? block : { ...block, orderBy: [] }, items);
    const orderBy = block.orderBy.map((key, i) => {
      const term = outer.terms[keyPositions[i]];
      return { ...key, term, sortable: this.target.sortable(term, key.type) };
    });
    return giving({ ...EMPTY_BLOCK, from: outer.from, orderBy }, schema, outer.terms);
  }

  /** As `nest`, for a step that makes its own order. The `ORDER BY` stays within. */
  enclose(block: Block): Block {
    const schema = this.#neededColumns(block);
    const pool = new NamePool();
    const items = schema.map(({ id, name }) => ({ term: block.terms.get(id)!, name: pool.take(name, "value") }));
    const { from, terms } = this.#derived(block, items);
    return giving({ ...EMPTY_BLOCK, from }, schema, terms);
  }

  /** A block in which the expressions can be written: this one, or else one that nests it. */
  readyFor(block: Block, exprs: readonly Expr[], { selected = false }: { readonly selected?: boolean } = {}): Block {
    return canInline(block, exprs, selected) ? block : this.nest(block);
  }

  /** The block with a column for each expression, which `nest` and `enclose` will keep. */
  computing(input: Block, exprs: readonly Expr[], name: string): { block: Block; columns: Expr[] } {
    const block = this.readyFor(input, exprs, { selected: true });
    const columns = exprs.map((expr) => newColumn(field(expr.kind === "column" ? expr.column.name : name, expr.type)));
    for (const { id } of columns) this.statement.needed.add(id);
    const inner = this.over(block);
    return {
      block: alsoGiving(block, columns, exprs.map((expr) => inner.term(expr))),
      columns: columns.map(columnExpr),
    };
  }

  #find(id: ColumnId): Term | undefined {
    return this.#terms.get(id) ?? (this.#outer && this.#outer.#find(id));
  }

  #neededColumns({ schema, terms, selecting }: Block): Column[] {
    const required = new Set(selecting?.terms);
    return schema.filter(({ id }) => this.statement.needed.has(id) || required.has(terms.get(id)!));
  }

  #derived(block: Block, items: readonly Item[]): { from: string; terms: Term[] } {
    const alias = this.alias(block.label);
    const from = `(${writeBlock(block, items, this.target)}) AS ${alias}`;
    return { from, terms: this.columnsOf(alias, items.map(({ name }) => name!)) };
  }
}

/** A cast of a literal may be written as a bare one, and a minus sign is read as part of a number. */
function isLiteral(expr: Expr): boolean {
  if (expr.kind === "cast") return isLiteral(expr.operand);
  return expr.kind === "call" && expr.name === "negate" ? isLiteral(expr.args[0]) : expr.kind === "literal";
}

/** A user's function might. */
export function mayVary(expr: Expr): boolean {
  if (expr.kind !== "call") return false;
  const definition = BUILTIN_FUNCTIONS.find("scalar", expr.name);
  return definition === undefined || definition.volatility === "volatile";
}

/** Whether all of these columns that are the block's own are plain columns of its tables. */
export function arePlain({ terms }: Block, ids: Iterable<ColumnId>): boolean {
  return [...ids].every((id) => (terms.get(id)?.form ?? "column") === "column");
}

/** Whether the block's terms can be written into the expressions. Those that are `selected` can pass any term on. */
export function canInline(block: Block, exprs: readonly Expr[], selected: boolean = false): boolean {
  const seen = new Set<Term>();
  function fits(expr: Expr, isPassedOn: boolean): boolean {
    // An aggregate or a window that moved into a subquery would be that subquery's.
    if (expr.kind === "subquery" && !arePlain(block, columnsReadInPlan(expr.plan))) return false;
    if (expr.kind !== "column") return operandsOf(expr).every((operand) => fits(operand, false));
    const term = block.terms.get(expr.column.id);
    if (term === undefined || term.form === "column") return true;
    const isRepeated = seen.has(term);
    seen.add(term);
    if (isRepeated && (term.once || term.text.length > MAX_REPEATED_LENGTH)) return false;
    // A function's type may depend on whether its argument is a literal.
    return isPassedOn || !(term.once || term.form === "literal");
  }
  return exprs.every((expr) => fits(expr, selected));
}
