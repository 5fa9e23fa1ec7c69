// PostgreSQL's dialect, from version 14. Only what is known to mean the same there is written.
import { columnsReadAtAnyDepth } from "../../../plan/copy_plan.ts";
import type { AggregateExpr, CallExpr, Expr, ParameterExpr, WindowExpr } from "../../../plan/expr.ts";
import type { JoinPlan, Plan, ScanPlan } from "../../../plan/plan.ts";
import { typeName } from "../../../types/type_name.ts";
import { atom, castAs, type Fragment, listed } from "../fragment.ts";
import { portableName } from "../names.ts";
import type { Target } from "../target.ts";
import { sortable } from "./comparing.ts";
import { FUNCTIONS } from "./functions.ts";
import { writeOperator } from "./operators.ts";
import { writeSummary } from "./summaries.ts";
import { noForm, postgresType, writeCast, writeValue } from "./values.ts";

/** PostgreSQL cuts a longer name short. */
const MAX_NAME_BYTES = 63;

export const POSTGRESQL: Target = {
  repeatsNames: true,
  hasAsofJoin: false,
  hasSemiJoin: false,
  ordersUnions: true,
  impliesNames: true,
  identifier,
  tableFunction,
  literal: ({ value, type }) => writeValue(value, type),
  parameter,
  cast: writeCast,
  call(call, parts): Fragment {
    postgresType(call.type);
    return writeOperator(call, parts) ?? FUNCTIONS.get(call.name)?.(call, parts) ?? noFormOfCall(call);
  },
  summary(call, parts): Fragment {
    postgresType(call.type);
    return writeSummary(call, parts) ?? noFormOfCall(call);
  },
  sortable,
  // The precision of a NUMERIC is part of its type there, and literals and arithmetic have none.
  recursiveValue: (value, type) => postgresType(type).startsWith("NUMERIC") ? castAs(value, postgresType(type)) : value,
  checkFullJoin,
  checkType: postgresType,
};

function identifier(name: string): string {
  const { length } = new TextEncoder().encode(name);
  if (length > 0 && length <= MAX_NAME_BYTES && !name.includes("\0")) return portableName(name);
  return noForm(`the name "${name}"`, `A name there has from 1 to ${MAX_NAME_BYTES} bytes. Give it an alias.`);
}

function parameter({ name, type }: ParameterExpr): Fragment {
  if (!/^\d+$/.test(name)) noForm(`the named parameter $${name}`, "Number it, or give it a value first.");
  return type.kind === "null" ? atom(`$${name}`) : castAs(atom(`$${name}`), postgresType(type));
}

/** A series of integers. `range` is the one that stops short of its end. */
function tableFunction({ source: { call, fields } }: ScanPlan): string {
  const { name, args } = call!;
  const values = args.map((arg) => arg.kind === "literal" && arg.type.kind === "int" ? arg.value : null);
  const isSeries = (name === "generate_series" || name === "range") && !values.includes(null);
  if (!isSeries) noForm(`the table function ${name}(${args.map(({ type }) => typeName(type)).join(", ")})`);
  const bounds = values.map((value) => BigInt(value as number));
  const [start, end, step = 1n] = bounds.length === 1 ? [0n, ...bounds] : bounds;
  const last = name === "range" ? end - (step > 0n ? 1n : -1n) : end;
  const series = listed([start, last, step].map((bound) => castAs(atom(String(bound)), "BIGINT")));
  return `(SELECT generate_series(${series}) AS ${identifier(fields[0].name)})`;
}

/** It runs one only by hashing or merging, on an equality between the two sides. */
function checkFullJoin({ left, right }: JoinPlan, conditions: readonly Expr[]): void {
  const sidesOf = (expr: Expr): string => {
    const read = columnsReadAtAnyDepth(expr);
    const reads = ({ schema }: Plan): boolean => schema.some(({ id }) => read.has(id));
    return (reads(left) ? "left" : "") + (reads(right) ? "right" : "");
  };
  const isKey = (test: Expr): boolean =>
    test.kind === "call" && test.name === "=" && test.args.map(sidesOf).sort().join() === "left,right";
  if (conditions.some(isKey) || conditions.every(({ kind }) => kind === "literal")) return;
  noForm("a FULL JOIN with no equality between its sides");
}

function noFormOfCall({ name, args }: CallExpr | AggregateExpr | WindowExpr): never {
  return noForm(`${name}(${args.map(({ type }) => typeName(type)).join(", ")})`);
}
