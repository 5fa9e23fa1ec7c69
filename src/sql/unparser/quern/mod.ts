// Quern's own dialect.
import { BUILTIN_FUNCTIONS } from "../../../functions/builtins.ts";
import type { AggregateExpr, CallExpr, LiteralExpr, WindowExpr } from "../../../plan/expr.ts";
import { atom, type Fragment, listed, numeral, operation } from "../fragment.ts";
import { portableName } from "../names.ts";
import { type Parts, refuse, type Target } from "../target.ts";
import { writtenArguments } from "./implied_casts.ts";
import { writeCast, writeValue } from "./values.ts";

export const QUERN: Target = {
  repeatsNames: false,
  hasAsofJoin: true,
  hasSemiJoin: false,
  ordersUnions: true,
  impliesNames: true,
  identifier: portableName,
  fileCall({ name, paths, options }): string {
    const written = ({ value, type }: LiteralExpr): string => writeValue(value, type).text;
    const named = [...options].map(([option, value]) => `${portableName(option)} => ${written(value)}`);
    return `${name}(${[written(paths), ...named].join(", ")})`;
  },
  tableFunction({ source }, parts): string {
    const { name, args } = source.call!;
    const written = args.map((arg) => arg.kind === "literal" ? writeValue(arg.value, arg.type) : parts.expr(arg));
    return `${portableName(name)}(${listed(written)})`;
  },
  literal: writeLiteral,
  parameter: ({ name }) => atom(`$${name}`),
  // A saturating cast cannot be written, but the comparison around it implies it.
  cast: ({ operand, type, lenient, saturating }, parts) =>
    saturating ? parts.expr(operand) : writeCast(parts.expr(operand), operand.type, type, lenient),
  call: writeCall,
  summary: writeSummary,
  sortable: (value) => value,
  recursiveValue: (value) => value,
  checkFullJoin: () => {},
  checkType: () => {},
};

function writeLiteral({ value, type, digits }: LiteralExpr): Fragment {
  if (digits === undefined || !Number.isFinite(value)) return writeValue(value, type);
  return numeral(/[.e]/i.test(digits) ? digits : `${digits}.`);
}

function writeCall(call: CallExpr, parts: Parts): Fragment {
  const args = writtenArguments(call).map(parts.expr);
  const [first] = call.args;
  const isRenamed = first?.kind === "column" && !args[0].text.endsWith(`.${portableName(first.column.name)}`);
  if (call.name === "arrow_field" && isRenamed) refuse("arrow_field of a column that the SQL has to rename");
  if (call.name === "make_array") return atom(`[${listed(args)}]`);
  const name = BUILTIN_FUNCTIONS.find("scalar", call.name) ? call.name : portableName(call.name);
  return operation(call.name, args) ?? atom(`${name}(${listed(args)})`);
}

function writeSummary(call: AggregateExpr | WindowExpr, parts: Parts): Fragment {
  const args = writtenArguments(call).map(parts.expr);
  const opening = `${portableName(call.name)}(${call.distinct ? "DISTINCT " : ""}`;
  if (call.kind === "aggregate" && call.descending) {
    return atom(
      `${opening}${listed(args.slice(1))}) WITHIN GROUP (ORDER BY ${args[0].text} DESC)${parts.suffix(call)}`,
    );
  }
  const list = call.name === "count" && args.length === 0 ? "*" : listed(args);
  const order = call.kind === "aggregate" && call.orderBy.length > 0 ? ` ORDER BY ${parts.order(call.orderBy)}` : "";
  return atom(`${opening}${list}${order})${call.ignoreNulls ? " IGNORE NULLS" : ""}${parts.suffix(call)}`);
}
