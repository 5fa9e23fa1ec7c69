// What to write in place of another database's SQL. It is added to an error afterwards, so it stays out of the core.
import { QuernError } from "../../common/errors.ts";
import { NAME_ADVICE } from "./names.ts";
import { SYNTAX_ADVICE } from "./syntax.ts";
import { USE_ADVICE } from "./uses.ts";

/** How much of the text before an error tells what it is about. */
const CONTEXT = 80;

const UNKNOWN_NAME = /^(?:Cannot find|There is no) (function|type|column|table|schema|setting) "([^"]+)"/;

/** The error with advice, if it is about a name or some syntax that other databases have. */
export function withAdvice(error: QuernError): QuernError {
  return error.kind === "parse" ? namingSyntax(error) : withHint(error);
}

function withHint(error: QuernError): QuernError {
  const { kind, reason, details } = error;
  const [, what, name] = UNKNOWN_NAME.exec(reason) ?? [];
  const forName = what && NAME_ADVICE[what].find(([names]) => names.split(" ").includes(name.toLowerCase()));
  if (forName) return new QuernError(kind, reason, { ...details, suggestion: undefined, hint: forName[1] });
  const forUse = USE_ADVICE.find(([pattern]) => pattern.test(reason));
  if (!forUse) return error;
  return new QuernError(kind, reason, {
    ...details,
    hint: [forUse[1], ...details.hint ? [details.hint] : []].join(" "),
  });
}

function namingSyntax(error: QuernError): QuernError {
  const { sql, span } = error.details;
  if (sql === undefined || span === undefined) return error;
  const before = sql.slice(0, span.start).trimEnd().slice(-CONTEXT);
  const found = SYNTAX_ADVICE.find(({ at, after }) => at.test(sql.slice(span.start)) && (after?.test(before) ?? true));
  if (!found) return error;
  return new QuernError("parse", `${found.feature} is not supported`, { sql, span, hint: found.hint });
}
