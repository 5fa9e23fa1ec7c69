// What several dialects mean alike.
import type { BoundNode, CallNode, Expression } from "../../sql/ast.ts";
import { callNode, stringNode } from "../../sql/nodes.ts";
import { unsupported } from "../errors.ts";
import type { Meaning, SummaryMeaning } from "../flavor.ts";
import { alike, apply, literalOf } from "../meaning.ts";

export const COMPARISONS: readonly string[] = ["=", "<>", "<", "<=", ">", ">="];
export const DISTINCTIONS: readonly string[] = ["IS DISTINCT FROM", "IS NOT DISTINCT FROM"];

export const FUNCTIONS: readonly (readonly [string, Meaning])[] = alike(`
  abs/1 coalesce/* nullif/2 replace/3 exp/1 power/2 sin/1 cos/1 tan/1 atan/1 lower/1 upper/1 ltrim/1 rtrim/1 trim/1
`);

export const SUMMARIES: readonly (readonly [string, SummaryMeaning])[] = `count sum avg min max row_number rank
  dense_rank percent_rank cume_dist ntile lag lead first_value last_value nth_value`.split(/\s+/).map((
  name,
) => [name, name]);

/** Where mathematics has no answer, these give NULL and not NaN. */
export const NULL_OUTSIDE_DOMAIN: readonly (readonly [string, Meaning])[] = [
  ["sqrt/1", "CASE WHEN $1 >= 0 THEN sqrt($1) END"],
  ["ln/1", "CASE WHEN $1 > 0 THEN ln($1) END"],
  ["log10/1", "CASE WHEN $1 > 0 THEN log10($1) END"],
  ["log2/1", "CASE WHEN $1 > 0 THEN log2($1) END"],
  ["log/2", "CASE WHEN $1 > 0 AND $1 <> 1 AND $2 > 0 THEN ln($2) / ln($1) END"],
  ["asin/1", "CASE WHEN abs($1) <= 1 THEN asin($1) END"],
  ["acos/1", "CASE WHEN abs($1) <= 1 THEN acos($1) END"],
];

export const IF = "CASE WHEN $1 THEN $2 ELSE $3 END";
export const SIGN = "CAST(signum($1) AS BIGINT)";

/** `LIKE` where a backslash is an ordinary character, unless `ESCAPE` names it. `fold` is applied to both sides. */
export function plainLike([, , escape]: readonly BoundNode[], fold: (text: string) => string = (text) => text): string {
  if (!escape) return `${fold("$1")} LIKE replace(${fold("$2")}, '\\', '\\\\')`;
  if (/[a-z]/i.test(String(literalOf(escape, "An ESCAPE")))) unsupported("A letter after ESCAPE");
  return `${fold("$1")} LIKE ${fold("$2")} ESCAPE $3`;
}

/** The same call of another function, or with other arguments. */
export function recalled(call: CallNode, name: string, args: readonly Expression[] = call.args): CallNode {
  return { ...call, ...callNode(name, args, call.span) };
}

/** `string_agg` of any type, with a comma where no separator is given. */
export function joinedText(call: CallNode, separator?: Expression): Expression {
  const [value, given = separator ?? stringNode(","), extra] = call.args;
  if (!value || extra) unsupported(`${call.name.text} with ${call.args.length} arguments`);
  const text = apply(([{ expr }]) => expr.type.kind === "string" ? "$1" : "CAST($1 AS VARCHAR)", [value], call.span);
  return recalled(call, "string_agg", [text, given]);
}
