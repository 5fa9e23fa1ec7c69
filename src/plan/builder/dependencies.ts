// Which columns determine which others. A query may select what its GROUP BY determines.
import type { Column, ColumnId, Expr, WindowExpr } from "../expr.ts";
import type { Plan } from "../plan.ts";

interface Dependency {
  readonly from: readonly ColumnId[];
  readonly to: readonly ColumnId[];
  /** Whether `from` may be NULL, in which case the NULLs of an outer join end the dependency. */
  readonly nullable: boolean;
}

/** The columns of `plan` that have one value wherever `keys` do. */
export function determinedBy(plan: Plan, keys: ReadonlySet<ColumnId>): Set<ColumnId> {
  const holding = dependenciesOf(plan).filter(({ from }) => from.every((id) => keys.has(id)));
  return new Set(holding.flatMap(({ to }) => to));
}

function ids(columns: readonly Column[]): ColumnId[] {
  return columns.map(({ id }) => id);
}

function dependenciesOf(plan: Plan): Dependency[] {
  switch (plan.kind) {
    case "scan":
      return (plan.source.uniqueKeys ?? []).flatMap(({ fields, primary }) => {
        const key = plan.schema.filter((_, i) => fields.includes(plan.projection[i]));
        return key.length === fields.length ? [{ from: ids(key), to: ids(plan.schema), nullable: !primary }] : [];
      });
    case "filter":
    case "alias":
    case "sort":
    case "limit":
    case "unnest":
      return dependenciesOf(plan.input);
    case "with":
      return dependenciesOf(plan.body);
    case "project":
      return carriedOver(dependenciesOf(plan.input), plan.exprs, plan.schema);
    case "aggregate": {
      if (plan.groupingSets) return [];
      const keys = plan.schema.slice(0, plan.keys.length);
      const inherited = widened(carriedOver(dependenciesOf(plan.input), plan.keys, keys), keys, plan.schema);
      return [...inherited, { from: ids(keys), to: ids(plan.schema), nullable: keys.some((key) => key.nullable) }];
    }
    case "window": {
      const results = plan.schema.slice(plan.input.schema.length);
      const numbers = results.filter((_, i) => numbersAllRows(plan.calls[i]));
      const numbered = numbers.map(({ id }) => ({ from: [id], to: ids(plan.schema), nullable: false }));
      return [...widened(dependenciesOf(plan.input), plan.input.schema, plan.schema), ...numbered];
    }
    case "join":
      return [
        ...padded(dependenciesOf(plan.left), plan.type === "right" || plan.type === "full"),
        ...plan.lateral ? [] : padded(dependenciesOf(plan.right), plan.type !== "inner" && plan.type !== "right"),
      ];
    case "values":
    case "union":
    case "recursive":
    case "reference":
      return [];
  }
}

function numbersAllRows({ name, partitionBy }: WindowExpr): boolean {
  return name === "row_number" && partitionBy.every(({ kind }) => kind === "literal");
}

/** What determines all of `row` determines all of `schema`, which is computed once for each such row. */
function widened(dependencies: Dependency[], row: readonly Column[], schema: readonly Column[]): Dependency[] {
  return dependencies.map((dependency) => {
    const determined = new Set(dependency.to);
    return row.every(({ id }) => determined.has(id)) ? { ...dependency, to: ids(schema) } : dependency;
  });
}

function padded(dependencies: Dependency[], isPadded: boolean): Dependency[] {
  if (!isPadded) return dependencies;
  const surviving = dependencies.filter(({ from, nullable }) => !nullable && from.length > 0);
  return surviving.map((dependency) => ({ ...dependency, nullable: true }));
}

/** The dependencies among the columns that `exprs` pass on. */
function carriedOver(dependencies: Dependency[], exprs: readonly Expr[], schema: readonly Column[]): Dependency[] {
  const renamed = new Map(exprs.flatMap((expr, i) => expr.kind === "column" ? [[expr.column.id, schema[i].id]] : []));
  const rename = (list: readonly ColumnId[]): ColumnId[] => list.flatMap((id) => renamed.get(id) ?? []);
  return dependencies.filter(({ from }) => from.every((id) => renamed.has(id)))
    .map(({ from, to, nullable }) => ({ from: rename(from), to: rename(to), nullable }));
}
