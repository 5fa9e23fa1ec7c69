// Other databases' syntax, known by the text around the place at which parsing fails.

interface SyntaxAdvice {
  readonly feature: string;
  /** Matches the text from the error's place on. */
  readonly at: RegExp;
  /** Matches the end of the text before it. */
  readonly after?: RegExp;
  readonly hint: string;
}

export const SYNTAX_ADVICE: readonly SyntaxAdvice[] = [
  { feature: "TABLE as a query", at: /^table\s/i, after: /(^|[;(]|\bas)$/i, hint: "Write FROM name." },
  { feature: "A column by its number", at: /^#\d/, hint: "Write its name. ORDER BY and GROUP BY take 1, 2 and so on." },
  { feature: "An alias before a table", at: /^:/, after: /\b(from|join)\s+\w+$/i, hint: "Write table AS alias." },
  { feature: "LIMIT with a percentage", at: /^/, after: /\blimit\s+[\d.]+\s*%$/i, hint: "Write USING SAMPLE 10%." },
  { feature: "The operator !", at: /^!/, after: /[\w)]$/, hint: "Write factorial(x)." },
  { feature: "The operator @", at: /^@[\s(\d-]/, hint: "Write abs(x)." },
  { feature: "A root as an operator", at: /^\|\|?\//, hint: "Write sqrt(x) or cbrt(x)." },
  { feature: "The operator <->", at: /^->/, after: /<$/, hint: "Write list_distance(a, b)." },
  { feature: "A slice with only a stride", at: /^::/, after: /\[$/, hint: "Write [: : 2], or list_reverse(list)." },
  { feature: "? as an operator", at: /^\?/, after: /[\w)'"]$/, hint: "Write json_exists(json, 'key')." },
  { feature: "IS JSON", at: /^json\b/i, after: /\bis(\s+not)?$/i, hint: "Write json_valid(text)." },
  {
    feature: "key: value in json_object",
    at: /^(:|value\b)/i,
    after: /\bjson_object\([^()]*$/i,
    hint: "Write json_object('key', value).",
  },
  {
    feature: "BETWEEN SYMMETRIC",
    at: /^/,
    after: /\bbetween\s+symmetric$/i,
    hint: "Write BETWEEN least(a, b) AND greatest(a, b).",
  },
  { feature: "ORDER BY ... USING", at: /^using\s*[<>]/i, hint: "Write ASC or DESC." },
  { feature: "ORDER BY as an argument", at: /^by\b/i, after: /\(\s*order$/i, hint: "Put it in OVER (...)." },
  {
    feature: "Locking rows",
    at: /^(update|share|no\s+key|key)\b/i,
    after: /\bfor$/i,
    hint: "Leave it out: a query sees its tables as they were when it began.",
  },
  { feature: "ENUM", at: /^'/, after: /\benum\s*\($/i, hint: "Write TEXT." },
  {
    feature: "A generated column",
    at: /^(generated\s|as\s*\()/i,
    hint: "Compute it in a view, or number rows with row_number().",
  },
  { feature: "WITH NO DATA", at: /^with\s+no\s+data\b/i, hint: "Write LIMIT 0." },
  { feature: "Setting several columns at once", at: /^\(/, after: /\bset$/i, hint: "Write SET a = 1, b = 2." },
  {
    feature: "WITH before a change",
    at: /^(insert|update|delete)\b/i,
    after: /\)$/,
    hint: "Put it before the query, as in INSERT INTO t WITH ... SELECT.",
  },
  { feature: "SHOW ALL TABLES", at: /^tables\b/i, after: /\bshow\s+all$/i, hint: "Write SHOW TABLES." },
  {
    feature: "Typing a function's columns",
    at: /^\w/,
    after: /\bjsonb?_to_record(set)?\s*\(/i,
    hint: "Cast the JSON to a struct, or to a list of them, and unnest that.",
  },
];
