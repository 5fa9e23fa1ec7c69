// What is in view at one place in a statement.
import { QuernError } from "../../common/errors.ts";
import { checkDeadline } from "../../common/meter.ts";
import type { Settings } from "../../common/settings.ts";
import { checkWeight, planWeight } from "../../plan/builder/size.ts";
import { withFreshIds } from "../../plan/copy_plan.ts";
import type { Column, ColumnId, Expr } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { operandsOf } from "../../plan/walk_expr.ts";
import type { Expression, Identifier, Located, Query, WindowSpec } from "../ast.ts";
import type { BindContext } from "./context.ts";
import { normalizeIdentifier } from "./names.ts";
import type { Repetition } from "./picked_columns.ts";
import { Scope } from "./scope.ts";

/** The deepest that expressions and queries may nest once they are bound. Every later stage recurses over them. */
export const MAX_BOUND_DEPTH = 500;

/** The two rules that every part of the binder comes back to. */
export interface Rules {
  expression(binder: Binder, node: Expression): Expr;
  query(binder: Binder, node: Query): Plan;
}

/** A result column, which the clauses after the select list may name. */
export interface Alias {
  readonly name: string;
  readonly expr: Expr;
  /** Whether it was given with `AS`. */
  readonly explicit: boolean;
}

/** The tables of one `WITH` clause, by name. Each gives the plan for one more use. */
export type CommonTables = ReadonlyMap<string, () => Plan>;

export interface View {
  readonly scope: Scope;
  /** The innermost first. */
  readonly commonTables?: readonly CommonTables[];
  readonly windows?: ReadonlyMap<string, WindowSpec>;
  /** The parameters of the lambdas around this place, the innermost first. */
  readonly lambdaParameters?: readonly Column[];
  /** By their names in lower case. */
  readonly aliases?: ReadonlyMap<string, readonly Alias[]>;
  /** Whether an alias hides a column of the same name, rather than the reverse. */
  readonly aliasesFirst?: boolean;
  /** The columns that no alias hides, even so. */
  readonly columnsFirst?: readonly Column[];
  /** What a name stands for if it means no column: an alias of the select list. */
  readonly reusedAlias?: (name: Identifier, isInSubquery: boolean) => Expr | undefined;
  /** Present where `COLUMNS(...)` may stand. */
  readonly repetition?: Repetition;
}

/** Shared by all the binders of a statement. */
interface Usage {
  depth: number;
  weight: number;
  /** For the only column of a function in `FROM`: the function's name and its alias, which stand for it. */
  readonly soleColumns: Map<ColumnId, readonly string[]>;
}

export class Binder {
  readonly context: BindContext;
  readonly view: View;
  readonly #rules: Rules;
  readonly #usage: Usage;

  constructor(
    context: BindContext,
    rules: Rules,
    view: View,
    usage: Usage = { depth: 0, weight: 0, soleColumns: new Map() },
  ) {
    this.context = context;
    this.view = view;
    this.#rules = rules;
    this.#usage = usage;
  }

  get settings(): Settings {
    return this.context.environment.settings;
  }

  get soleColumns(): Map<ColumnId, readonly string[]> {
    return this.#usage.soleColumns;
  }

  with(changes: Partial<View>): Binder {
    return new Binder(this.context, this.#rules, Object.assign({}, this.view, changes), this.#usage);
  }

  /** A binder for syntax from another text, such as a function's body, which counts towards the same limits. */
  elsewhere(context: BindContext, view: View): Binder {
    return new Binder(context, this.#rules, view, this.#usage);
  }

  /** A binder for the clauses that read these columns. The present scope becomes the outer one. */
  over(columns: readonly Column[], hidden?: ReadonlySet<ColumnId>): Binder {
    return this.with({ scope: new Scope(columns, this.view.scope, hidden) });
  }

  withTables(tables: CommonTables): Binder {
    return this.with({ commonTables: [tables, ...this.view.commonTables ?? []] });
  }

  name(identifier: Identifier): string {
    return normalizeIdentifier(identifier, this.settings);
  }

  expr(node: Expression): Expr {
    this.spend(1);
    return this.nested(node, () => this.#rules.expression(this, node));
  }

  exprs(nodes: readonly Expression[]): Expr[] {
    return nodes.map((node) => this.expr(node));
  }

  /** A query within this place. It sees the columns, common tables and reused aliases in view, and nothing else. */
  query(node: Query): Plan {
    const { scope, commonTables, reusedAlias: outerAlias } = this.view;
    const reusedAlias = outerAlias && ((name: Identifier): Expr | undefined => outerAlias(name, true));
    const inner = new Binder(this.context, this.#rules, { scope, commonTables, reusedAlias }, this.#usage);
    return this.nested(node, () => this.#rules.query(inner, node));
  }

  /** Counts what a short text has expanded to, such as a view or a `*`, so that too much is refused at once. */
  spend(weight: number): void {
    checkWeight(this.#usage.weight += weight);
    checkDeadline(this.context.environment.deadline);
  }

  /** An expression of the select list, for one more use. */
  reuse(expr: Expr): Expr {
    this.spend(1);
    for (const operand of operandsOf(expr)) this.reuse(operand);
    if (expr.kind === "subquery") this.spend(planWeight(expr.plan));
    return expr;
  }

  /** A copy of a view's or a common table's plan, for one more use. */
  copy(plan: Plan): Plan {
    this.spend(planWeight(plan));
    return withFreshIds(plan);
  }

  /** Binds something that adds `levels` to the depth of the result. */
  nested<Result>(node: Located, bind: () => Result, levels: number = 1): Result {
    this.#usage.depth += levels;
    if (this.#usage.depth > MAX_BOUND_DEPTH) {
      const reason =
        `The query is nested more than ${MAX_BOUND_DEPTH} levels deep, or has too long a chain of operators`;
      throw new QuernError("resources", reason, { span: node.span });
    }
    const result = locating(node, bind);
    this.#usage.depth -= levels;
    return result;
  }
}

/** Runs `bind`, and points any error that has no place yet at `node`. */
export function locating<Result>(node: Located | undefined, bind: () => Result): Result {
  try {
    return bind();
  } catch (error) {
    if (error instanceof QuernError && !error.details.span && node?.span) throw error.with({ span: node.span });
    throw error;
  }
}
