// WITH. A table that is used once is written in place; one that is used more is computed once.
import { QuernError } from "../../common/errors.ts";
import { buildRecursive, buildReference } from "../../plan/builder/recursive.ts";
import { buildAlias } from "../../plan/builder/relation.ts";
import { checkPlanSize } from "../../plan/builder/size.ts";
import { columnsReadInPlan, newPlanKey, planHasVolatileCall } from "../../plan/copy_plan.ts";
import type { Plan, WithPlan } from "../../plan/plan.ts";
import type { CommonTable, ObjectName, Query, SetOperation } from "../ast.ts";
import { wholeTable } from "../nodes.ts";
import type { Binder } from "./binder.ts";
import { withAlias } from "./from.ts";
import { matchesName } from "./names.ts";
import { RowsNeeded } from "./rows_needed.ts";
import { recursiveTerm, tablesNamed } from "./tables_named.ts";

type Shared = Pick<WithPlan, "key" | "name" | "definition">;

/** Binds the tables of the query's `WITH` clause, and then, with them in view, the rest. */
export function withCommonTables(outer: Binder, query: Query, bindRest: (binder: Binder) => Plan): Plan {
  if (!query.with) return bindRest(outer);
  const shared: Shared[] = [];
  const withShared = (plan: Plan): Plan =>
    shared.reduceRight<Plan>((body, table) => ({ kind: "with", ...table, body, schema: body.schema }), plan);
  try {
    return withShared(bindRest(defineTables(outer, query, shared)));
  } catch (error) {
    // A query that is to run on its own takes along the tables that it may read.
    throw error instanceof RowsNeeded ? new RowsNeeded(error.node, withShared(error.query)) : error;
  }
}

/** A binder that has the query's common tables in view. Those that are computed once are added to `shared`. */
function defineTables(outer: Binder, query: Query, shared: Shared[]): Binder {
  const { recursive, tables } = query.with!;
  const uses = countUses(outer, [{ ...query, with: undefined }, ...tables.map((table) => table.query)]);
  // Each table is bound before the next is added, so it sees only the earlier ones.
  const defined = new Map<string, () => Plan>();
  const binder = outer.withTables(defined);
  for (const table of tables) {
    const name = binder.name(table.alias.name);
    if (defined.has(name)) {
      throw new QuernError("plan", `"${name}" is defined twice in one WITH`, { span: table.alias.name.span });
    }
    const ownUses = countUses(binder, [table.query]).get(name.toLowerCase()) ?? 0;
    const definition = checkPlanSize(bindDefinition(binder, table, recursive));
    const isShared = (uses.get(name.toLowerCase()) ?? 0) - ownUses > 1 &&
      (!isCorrelated(binder, definition) || planHasVolatileCall(definition));
    const key = newPlanKey();
    if (isShared) shared.push({ key, name, definition });
    const read = isShared ? (): Plan => buildReference(key, name, definition.schema) : copiesOf(binder, definition);
    defined.set(name, read);
  }
  return binder;
}

/** How often each name is read, in any case, by its lower case. */
function countUses(binder: Binder, nodes: readonly object[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { parts } of tablesNamed(nodes, binder.settings)) {
    const name = parts[0].text.toLowerCase();
    if (parts.length === 1) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return counts;
}

/** Gives the plan itself first, and copies after that. */
function copiesOf(binder: Binder, plan: Plan): () => Plan {
  let uses = 0;
  return () => uses++ === 0 ? plan : binder.copy(plan);
}

function isCorrelated({ view }: Binder, plan: Plan): boolean {
  const scopes = view.scope.chain().filter(({ columns }) => columns.length > 0);
  const read = scopes.length > 0 ? columnsReadInPlan(plan) : undefined;
  return scopes.some((scope) => scope.hasAny(read!));
}

function bindDefinition(binder: Binder, table: CommonTable, recursive: boolean): Plan {
  const name = binder.name(table.alias.name);
  const term = recursive ? recursiveTerm(table) : undefined;
  const { query, alias } = table;
  const isSelf = (read: ObjectName): boolean => wouldMean(binder, read, name);
  if (!term || !tablesNamed(term, binder.settings).some(isSelf)) {
    return withAlias(binder, binder.query(query), alias);
  }

  if (!binder.settings["execution.enable_recursive_ctes"]) {
    const option = "execution.enable_recursive_ctes";
    throw new QuernError("plan", `Recursive queries are turned off by ${option}`, { span: query.span, option });
  }
  const union = query.body as SetOperation;
  const seeds = union.inputs.slice(0, -1);
  const plan = withCommonTables(binder, query, (inner) => {
    const body = seeds.length === 1 ? seeds[0] : { ...union, inputs: seeds };
    const seed = withAlias(inner, inner.query({ kind: "query", body }), alias);
    const reading = (read: () => Plan): Binder => inner.withTables(new Map([[name, read]]));
    const bindStep = (read: () => Plan): Plan => reading(read).query({ kind: "query", body: term });
    const rows = inner.nested(union, () => buildRecursive(name, seed, bindStep, union));
    // Its own ORDER BY and LIMIT apply to all the rows, once they are found.
    return reading(() => rows).query({
      ...query,
      with: undefined,
      body: wholeTable({ parts: [{ text: name, quoted: true }] }),
    });
  });
  return buildAlias(plan, name);
}

/** Whether a name would mean a new common table. One that differs in case does only if nothing else has it. */
function wouldMean(binder: Binder, read: ObjectName, name: string): boolean {
  const [part] = read.parts;
  if (read.parts.length > 1 || !matchesName(part, name, binder.settings, true)) return false;
  if (binder.name(part) === name) return true;
  if (binder.view.commonTables?.some((tables) => tables.has(binder.name(part)))) return false;
  try {
    binder.context.table(read);
    return false;
  } catch (error) {
    if (error instanceof QuernError) return true;
    throw error;
  }
}
