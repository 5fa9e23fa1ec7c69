import type { OptimizerRule } from "../optimizer/mod.ts";
import { conditionsOf, filter, limit, rejoin, select } from "../optimizer/nodes.ts";
import { applyRule } from "../optimizer/rule.ts";
import { pruneColumns } from "../optimizer/rules/prune_columns.ts";
import { nodesOf } from "../plan/copy_plan.ts";
import type { Column, ColumnId, Expr } from "../plan/expr.ts";
import { conjunctsOf, mayFail } from "../plan/expr_properties.ts";
import type { Plan } from "../plan/plan.ts";
import { mapInputs } from "../plan/walk_plan.ts";
import type { Engine } from "./engine.ts";
import { objectionToSize, onlyCopiesFiles, withFilesHere, withFileTables } from "./file_tables.ts";
import { isAmong, keyedColumns, withSmallSideFirst } from "./join_keys.ts";
import { type LocalSides, withoutLocalSides } from "./local_sides.ts";
import { objectionTo, type PlacementContext, remoteTablesOf } from "./placement.ts";
import { RemoteQuery } from "./remote_query.ts";
import { RemoteTable } from "./sources.ts";

/** Replaces each largest sub-plan that one engine computes as Quern would with a scan of its SQL. */
export const sendToEngines: OptimizerRule = {
  name: "send_to_engines",
  order: "root",
  rewrite(plan, context) {
    for (const node of nodesOf(plan)) {
      if (node.kind === "scan" && node.source instanceof RemoteTable) node.source.usableColumns(node.projection);
    }
    return sendAndPrune(plan, context);
  },
};

/** The same, where the engine is also offered the tables over remote files. */
export function sendWithFiles(engine: Engine): OptimizerRule {
  return {
    ...sendToEngines,
    rewrite: (plan, context) => sendToEngines.rewrite(withFileTables(plan, engine, context), context),
  };
}

/** What a sub-plan is told of the step that reads it. */
interface Reader {
  /** Why that step stays here. */
  readonly objection?: string;
  /** The columns for which a join will have keys. */
  readonly keyed: readonly ColumnId[];
}

function sendAndPrune(plan: Plan, context: PlacementContext): Plan {
  const sent = send(plan, context, { keyed: [] });
  // A column that only the engine's own steps read need not come back.
  return sent === plan ? plan : applyRule(pruneColumns, sent, context);
}

function send(plan: Plan, context: PlacementContext, reader: Reader): Plan {
  const [table] = remoteTablesOf(plan);
  if (!table) return plan;
  const tooSmall = objectionToSize(plan);
  if (tooSmall !== undefined) return withFilesHere(plan, tooSmall);
  const isPointless = (part: Plan): boolean => reader.keyed.length === 0 && onlyCopiesFiles(part);
  const test = (candidate: Plan): string | undefined => objectionTo(candidate, table.engine, context);
  const objection = test(plan);
  if (objection === undefined && isPointless(plan)) {
    return withFilesHere(plan, reader.objection ?? "all rows are needed");
  }
  if (objection === undefined) return scanOf(table, plan, context, reader);
  const joined = context.isCautious ? undefined : withoutLocalSides(plan);
  if (joined && test(joined.plan) === undefined) return scanOf(table, plan, context, reader, joined);

  const step = asConditions(plan);
  if (!step || test(step.on([])) !== undefined) return sendInputs(plan, context, { ...reader, objection });
  const sent: Expr[] = [];
  const kept: Expr[] = [];
  for (const condition of step.conditions) {
    // One that stays may be what keeps a later one from failing.
    const canGo = (kept.length === 0 || !mayFail(condition)) && test(step.on([condition])) === undefined;
    (canGo ? sent : kept).push(condition);
  }
  // A join that has lost all of its conditions would send every pair of rows.
  if (plan.kind === "join" && sent.length === 0) return sendInputs(plan, context, { ...reader, objection });
  if (isPointless(step.on(sent))) return withFilesHere(plan, objection);
  return filter(scanOf(table, step.on(sent), context, { ...reader, objection }), kept);
}

function sendInputs(given: Plan, context: PlacementContext, { objection, keyed }: Reader): Plan {
  const plan = given.kind === "join" ? withSmallSideFirst(given) : given;
  return mapInputs(plan, (input) => send(input, context, { objection, keyed: keyedColumns(plan, input, keyed) }));
}

/** A node that tests rows, as its conditions and a way to make it with only some of them. */
function asConditions(plan: Plan): { conditions: readonly Expr[]; on(some: readonly Expr[]): Plan } | undefined {
  if (plan.kind === "scan") {
    return { conditions: plan.filters.flatMap(conjunctsOf), on: (filters) => ({ ...plan, filters, limit: null }) };
  }
  if (plan.kind === "filter") {
    return { conditions: conjunctsOf(plan.predicate), on: (some) => filter(plan.input, some) };
  }
  if (plan.kind !== "join" || plan.type !== "inner") return undefined;
  return { conditions: conditionsOf(plan), on: (some) => rejoin(plan, plan.left, plan.right, some) };
}

function scanOf(
  { engine, catalog }: RemoteTable,
  plan: Plan,
  context: PlacementContext,
  { objection, keyed }: Reader,
  joined?: { readonly plan: Plan; readonly sides: LocalSides },
): Plan {
  const { schema } = plan;
  const query = joined?.plan ?? (plan.kind === "scan" ? limit(plan, 0, plan.limit) : plan);
  const canSend = (candidate: Plan): boolean => objectionTo(candidate, engine, context) === undefined;
  const takesKeys = (column: Column): boolean =>
    keyed.includes(column.id) && canSend(filter(query, [isAmong(column, [])]));
  const source = new RemoteQuery({
    engine,
    plan: query,
    objection,
    sides: joined?.sides ?? new Map(),
    keyed: query.schema.filter(takesKeys),
    deadline: context.environment.deadline,
    canSend,
    fallback: (columns, readsFilesHere) =>
      sendAndPrune(select(readsFilesHere ? withFilesHere(plan) : plan, columns), { ...context, isCautious: true }),
  });
  const projection = [...schema.keys()];
  return { kind: "scan", table: { table: catalog }, source, schema, projection, filters: [], limit: null };
}
