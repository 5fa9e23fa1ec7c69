// SQL written as a template, whose values are bound and never pasted.
import { checkArity, checkArityOfMethods, checkOneArgument, isCallFromMap } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { describeKind } from "../values/from_js.ts";

/** A piece of SQL and the values in it. Only `sql` and its methods make one, so that no data can pass for SQL. */
export class SqlFragment {
  /** One more than `#values`, which stand between them. */
  readonly #texts: readonly string[];
  readonly #values: readonly unknown[];

  /** @internal */
  constructor(texts: readonly string[], values: readonly unknown[]) {
    this.#texts = texts;
    this.#values = values;
  }

  /**
   * Separates the SQL from its values.
   *
   * @returns The text, with `$_1`, `$_2` and so on where the values stand, and the values by those names.
   */
  compile(): { text: string; params: Map<string, unknown> } {
    const params = new Map<string, unknown>();
    let text = "";
    // A stack instead of recursion: a condition that is built up in a loop nests as deep as the loop is long.
    const pending: ({ readonly text: string } | { readonly value: unknown })[] = [{ value: this }];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if ("text" in next) {
        text += next.text;
      } else if (next.value instanceof SqlFragment) {
        const fragment = next.value;
        for (let i = fragment.#values.length; i >= 0; i--) {
          pending.push({ text: fragment.#texts[i] });
          if (i > 0) pending.push({ value: fragment.#values[i - 1] });
        }
      } else {
        params.set(`_${params.size + 1}`, next.value);
        text += `$_${params.size} `;
      }
    }
    return { text, params };
  }
}

checkArityOfMethods(SqlFragment.prototype, {});

/** The `sql` tag and its methods. */
export interface SqlTag {
  /**
   * Makes a fragment of a template.
   *
   * @param texts The template's SQL.
   * @param values Each is bound as a parameter, unless it is another fragment.
   * @returns A fragment for `sql`, `query` or another template.
   */
  (texts: TemplateStringsArray, ...values: readonly unknown[]): SqlFragment;
  /**
   * Quotes a name.
   *
   * @param parts The exact name. Several parts are joined by dots.
   * @returns A fragment that names a table or a column.
   */
  id(...parts: readonly string[]): SqlFragment;
  /**
   * Takes text as SQL. Never pass it a user's input.
   *
   * @param text The SQL.
   * @returns A fragment of that text.
   */
  raw(text: string): SqlFragment;
  /**
   * Makes one fragment of several items.
   *
   * @param items Values or fragments.
   * @param separator What stands between them. By default, a comma.
   * @returns The fragment.
   */
  join(items: readonly unknown[], separator?: SqlFragment): SqlFragment;
}

function tag(texts: TemplateStringsArray, ...values: readonly unknown[]): SqlFragment {
  if (!Array.isArray(texts?.raw)) {
    throw new QuernError("config", "sql is a template tag: write sql`SELECT ...`, or sql.raw(text)");
  }
  // JavaScript leaves out a piece with an escape that it does not know, such as the \1 of a regular expression.
  return new SqlFragment(texts.map((text, i) => text ?? texts.raw[i]), values);
}

function raw(text: string): SqlFragment {
  checkOneArgument("sql.raw", arguments);
  if (!["string", "number", "bigint", "boolean"].includes(typeof text)) {
    throw new QuernError("config", `sql.raw takes text, not ${describeKind(text)}`);
  }
  return new SqlFragment([String(text)], []);
}

function id(...given: readonly string[]): SqlFragment {
  const parts = isCallFromMap(given) ? [given[0]] : given;
  if (parts.length === 0 || parts.some((part) => typeof part !== "string")) {
    throw new QuernError("config", "sql.id takes one or more strings");
  }
  // In some dialects double quotes make a string. Backticks make a name in all.
  return raw(parts.map((part) => "`" + part.replaceAll("`", "``") + "`").join("."));
}

function join(items: readonly unknown[], separator: SqlFragment = raw(", ")): SqlFragment {
  checkArity("sql.join", arguments, 2);
  if (!Array.isArray(items)) throw new QuernError("config", `sql.join takes a list, not ${describeKind(items)}`);
  if (!(separator instanceof SqlFragment)) {
    throw new QuernError("config", "The separator must be made with the sql tag");
  }
  const values = items.flatMap((item, i) => i === 0 ? [item] : [separator, item]);
  return new SqlFragment(new Array(values.length + 1).fill(""), values);
}

/**
 * Makes SQL whose values are bound as parameters.
 *
 * @example Bind a name and a value
 * ```ts
 * import assert from "node:assert/strict";
 * import { count, range, SessionContext, sql } from "quern";
 *
 * const ctx = new SessionContext();
 * const [column, least] = ["value", 3];
 * const rows = await ctx.query(sql`SELECT count(*) AS n FROM range(5) WHERE ${sql.id(column)} >= ${least}`);
 * assert.deepEqual(rows, [{ n: 2 }]);
 * ```
 */
export const sql: SqlTag = Object.assign(tag, { id, raw, join });
