import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import type { OptimizerContext } from "../optimizer/mod.ts";
import type { Grouping } from "../plan/builder/mod.ts";
import type { Column, Expr as BoundExpr, SortKey as BoundKey } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import type { SelectItem } from "../sql/ast.ts";
import {
  type BindContext,
  bindExpression,
  bindGroupBy,
  bindSelectItems,
  bindSortKeys,
  type Selected,
} from "../sql/binder/mod.ts";
import { isRecord } from "../values/from_js.ts";
import { bindContext } from "./expressions/binding.ts";
import { columnNode, Expr, orderItems, SortExpr } from "./expressions/expr.ts";
import { identifier, listOf } from "./expressions/syntax.ts";
import type { ColumnLike, OneOrMore, SortKey } from "./expressions/types.ts";
import type { Selection } from "./row_types.ts";

/** One step of a chain: its input, and SQL's binder for what a method was given. */
export class Step {
  readonly input: Plan;
  readonly context: BindContext;

  constructor(context: OptimizerContext, input: Plan) {
    this.input = input;
    this.context = bindContext(context, input.schema);
  }

  expr(column: ColumnLike): BoundExpr {
    return bindExpression(this.context, columnNode(column), this.input.schema);
  }

  outputs(selections: readonly Selection[]): Selected[] {
    return bindSelectItems(this.context, selectItems(selections), this.input.schema);
  }

  grouping(keys: readonly Selection[]): Grouping {
    return bindGroupBy(this.context, selectItems(keys), this.input.schema);
  }

  sortKeys(keys: readonly OneOrMore<SortKey>[]): BoundKey[] {
    return bindSortKeys(this.context, orderItems(keys), this.input);
  }

  /** The one column of the input that a name, or a `col`, means. */
  column(name: ColumnLike): Column {
    const expr = this.expr(name);
    const own = expr.kind === "column" && this.input.schema.find(({ id }) => id === expr.column.id);
    if (own) return own;
    throw new QuernError("plan", "A column of the frame is expected, not an expression");
  }

  /** Every column that has one of the names, or that one of the `col`s means. */
  columns(names: readonly OneOrMore<ColumnLike>[]): Set<Column> {
    return new Set(names.flat().flatMap((name) => typeof name === "string" ? this.#named(name) : this.column(name)));
  }

  #named(name: string): Column[] {
    const found = this.input.schema.filter((column) => column.name === name);
    if (found.length > 0) return found;
    const suggestion = closestName(name, this.input.schema.map((column) => column.name));
    throw new QuernError("plan", `Cannot find column "${name}"`, { suggestion });
  }
}

function selectItems(selections: readonly Selection[]): SelectItem[] {
  return listOf(selections).flat().flatMap((item): SelectItem[] => {
    if (item instanceof Expr) return [item.item];
    if (!isRecord(item) || item instanceof SortExpr) return [{ expr: columnNode(item) }];
    return Object.entries(item).map(([alias, column]) => ({ expr: columnNode(column), alias: identifier(alias) }));
  });
}
