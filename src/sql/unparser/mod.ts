// Logical plans back to SQL.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { Plan } from "../../plan/plan.ts";
import { type Block, giving } from "./block.ts";
import { writeExpr } from "./expression.ts";
import { POSTGRESQL } from "./postgresql/mod.ts";
import { QUERN } from "./quern/mod.ts";
import { writePlan } from "./steps.ts";
import { refuse, type Target } from "./target.ts";
import { Writer } from "./writer.ts";

/** The options of `toSql`. */
export interface UnparseOptions {
  /** Whose SQL to write. The default is `quern`. For `clickhouse`, `quern/remote` must have been imported. */
  readonly dialect?: "quern" | "postgresql" | "clickhouse";
}

/** ClickHouse's is too large for the core, and is added by the entry point that has it. */
export const DIALECT_WRITERS: Map<string, (plan: Plan) => string> = new Map([
  ["quern", (plan) => unparseFor(plan, QUERN)],
  ["postgresql", (plan) => unparseFor(plan, POSTGRESQL)],
]);

/** A query that gives the plan's rows, in its order and under its names. What has no such form is refused. */
export function unparse(plan: Plan, { dialect = "quern" }: UnparseOptions = {}): string {
  const write = DIALECT_WRITERS.get(dialect);
  if (write) return write(plan);
  throw new QuernError("config", `SQL cannot be written for "${String(dialect)}"`, {
    option: "dialect",
    suggestion: closestName(String(dialect), DIALECT_WRITERS.keys()),
    hint: 'The dialects are "quern", "postgresql" and, once quern/remote is imported, "clickhouse".',
  });
}

/** As `unparse`, for any target. */
export function unparseFor(plan: Plan, target: Target): string {
  if (plan.schema.length === 0) refuse("a query with no columns");
  for (const { type } of plan.schema) target.checkType(type);
  const writer = Writer.of(plan, target, { plan: writePlan, expr: writeExpr });
  const names = plan.schema.map(({ name }) => name);
  const block = writer.whole(plan);
  return writer.text(target.repeatsNames ? block : withRepeatedNames(writer, block, names), names);
}

/** Where results share a name, makes each a column of that name in a table of its own. */
function withRepeatedNames(writer: Writer, block: Block, names: readonly string[]): Block {
  const firsts = new Map(names.map((name, i) => [name, i] as const).reverse());
  const repeated = new Set(names.filter((name, i) => firsts.get(name) !== i));
  const given = block.schema.map(({ id }) => block.terms.get(id)!).filter((_, i) => repeated.has(names[i]));
  const areColumns = block.schema.every(({ id }, i) =>
    !repeated.has(names[i]) || block.terms.get(id)!.name === names[i]
  );
  if (areColumns && new Set(given.map(({ text }) => text)).size === given.length) return block;

  const outer = writer.nest(block);
  let { from } = outer;
  const terms = outer.schema.map(({ id }, i) => {
    const term = outer.terms.get(id)!;
    if (!repeated.has(names[i]) || term.name === names[i]) return term;
    const alias = writer.alias("renamed");
    from += ` CROSS JOIN LATERAL (SELECT ${term.text} AS ${writer.target.identifier(names[i])}) AS ${alias}`;
    return writer.columnsOf(alias, [names[i]])[0];
  });
  return giving({ ...outer, from }, outer.schema, terms);
}
