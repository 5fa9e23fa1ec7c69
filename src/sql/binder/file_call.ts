// Calls of the functions that read files, such as `read_csv`. Opening the files is left to the session.
import { QuernError } from "../../common/errors.ts";
import type { LiteralExpr } from "../../plan/expr.ts";
import { isVolatile } from "../../plan/expr_properties.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Field } from "../../types/data_type.ts";
import type { Expression, FunctionTable, Identifier } from "../ast.ts";
import { stringNode } from "../nodes.ts";
import { type Binder, locating } from "./binder.ts";
import { foldConstant } from "./literal.ts";

/** The names that functions of files have. The session knows which of them exist. */
export const FILE_FUNCTION_NAME = /^(?:read_\w+|parquet_\w+|glob|sniff_csv)$/;

/** A call of a function of files, with its arguments evaluated. */
export interface FileCall {
  readonly name: string;
  /** A path, or a list of them. */
  readonly paths: LiteralExpr;
  /** By their names in lower case. */
  readonly options: ReadonlyMap<string, LiteralExpr>;
  /** The columns that `COPY ... FROM` is to fill. */
  readonly fields?: readonly Field[];
}

export function bindFileCall(binder: Binder, name: string, { args: [first, ...rest] }: FunctionTable): Plan {
  if (binder.context.fileTable === undefined) {
    const hint = "Call it in SQL, or use a method such as readCsv.";
    throw new QuernError("plan", `${name} has to wait for files, which a frame's method cannot`, { hint });
  }
  if (first === undefined || optionOf(first)) throw new QuernError("plan", `${name} takes a path, and then options`);
  const constant = (node: Expression): LiteralExpr =>
    locating(node, () => {
      const expr = binder.expr(withNamesAsText(node));
      if (!isVolatile(expr, binder.context.functions)) return foldConstant(binder, expr, `the arguments of ${name}`);
      throw new QuernError("plan", `The arguments of ${name} cannot change from call to call`);
    });
  const options = new Map<string, LiteralExpr>();
  for (const arg of rest) {
    const option = optionOf(arg);
    if (option === undefined) {
      const hint = "Several paths go in a list: ['a', 'b'].";
      throw new QuernError("plan", `After its path, ${name} takes options as name = value`, { span: arg.span, hint });
    }
    const key = option.name.text.toLowerCase();
    if (options.has(key)) throw new QuernError("config", `The option "${key}" is given twice`, { span: arg.span });
    options.set(key, constant(option.value));
  }
  return binder.copy(binder.context.fileTable({ name, paths: constant(first), options }));
}

/** As in DuckDB, `"a.csv"` and `{id: INT}` need no single quotes. No column could be meant. */
function withNamesAsText(node: Expression): Expression {
  if (node.kind === "name" && node.parts.length === 1) return stringNode(node.parts[0].text, node.span);
  const isCollection = node.kind === "call" && ["make_array", "named_struct"].includes(node.name.text);
  return isCollection ? { ...node, args: node.args.map(withNamesAsText) } : node;
}

/** `name = value`, `name := value` or `name => value`. */
function optionOf(arg: Expression): { name: Identifier; value: Expression } | undefined {
  if (arg.kind === "namedArgument") return arg;
  if (arg.kind !== "binary" || arg.operator !== "=" || arg.left.kind !== "name") return undefined;
  return arg.left.parts.length === 1 ? { name: arg.left.parts[0], value: arg.right } : undefined;
}
