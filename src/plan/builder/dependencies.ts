// Which columns determine which others. A query may select what its GROUP BY determines.
import type { Column, ColumnId, Expr, WindowExpr } from "../expr.ts";
import type { Plan } from "../plan.ts";

interface Dependency {
  readonly from: readonly ColumnId[];
  readonly to: readonly ColumnId[];
  /** Whether `from` may be NULL, in which case the NULLs of an outer join end the dependency. */
  readonly nullable: boolean;
  /** Whether no two rows agree in `from`. A join may repeat a row, and each copy gets its own window results. */
  readonly unique: boolean;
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
        // UNIQUE lets any number of rows be NULL, and GROUP BY makes one group of them.
        const isKey = key.length === fields.length && (primary || !key.some(({ nullable }) => nullable));
        return isKey ? [keyOf(plan, key, false)] : [];
      });
    case "filter":
    case "alias":
    case "sort":
    case "limit":
      return dependenciesOf(plan.input);
    case "unnest":
      return repeated(dependenciesOf(plan.input));
    case "with":
      return dependenciesOf(plan.body);
    case "project":
      return carriedOver(dependenciesOf(plan.input), plan.exprs, plan.schema);
    case "aggregate": {
      if (plan.groupingSets) return [];
      const keys = plan.schema.slice(0, plan.keys.length);
      const inherited = carriedOver(dependenciesOf(plan.input), plan.keys, keys).map((dependency) => {
        const determined = new Set([...dependency.from, ...dependency.to]);
        return { ...dependency, unique: keys.every(({ id }) => determined.has(id)) };
      });
      return [...widened(inherited, plan), keyOf(plan, keys, keys.some((key) => key.nullable))];
    }
    case "window": {
      const results = plan.schema.slice(plan.input.schema.length);
      const numbers = results.filter((_, i) => numbersAllRows(plan.calls[i]));
      return [...widened(dependenciesOf(plan.input), plan), ...numbers.map((number) => keyOf(plan, [number], false))];
    }
    case "join":
      if (plan.type === "semi" || plan.type === "anti") return dependenciesOf(plan.left);
      return repeated([
        ...padded(dependenciesOf(plan.left), plan.type === "right" || plan.type === "full"),
        ...plan.lateral ? [] : padded(dependenciesOf(plan.right), plan.type !== "inner" && plan.type !== "right"),
      ]);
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

function keyOf({ schema }: Plan, key: readonly Column[], nullable: boolean): Dependency {
  return { from: ids(key), to: ids(schema), nullable, unique: true };
}

/** What tells a node's rows apart determines all of its columns. */
function widened(dependencies: Dependency[], { schema }: Plan): Dependency[] {
  return dependencies.map((dependency) => dependency.unique ? { ...dependency, to: ids(schema) } : dependency);
}

function repeated(dependencies: Dependency[]): Dependency[] {
  return dependencies.map((dependency) => ({ ...dependency, unique: false }));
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
    .map((dependency) => ({ ...dependency, from: rename(dependency.from), to: rename(dependency.to) }));
}
