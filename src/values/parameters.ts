import { checkObject } from "../common/arguments.ts";
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import { isInstance } from "../common/realms.ts";
import type { Expr } from "../plan/expr.ts";
import { literalOf } from "./literal_of.ts";

/** Values for `$1`, `$2` and `?` by position, or for `$name` by name. */
export type SqlParameters = readonly unknown[] | Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown>;

/** The values by name, with the first of a list named `1`. */
export function parameterEntries(params: SqlParameters): [string, unknown][] {
  if (Array.isArray(params)) return Array.from(params, (value, i) => [String(i + 1), value]);
  if (!isInstance(params, Map)) checkObject(params, "params, unless they are a list or a Map,");
  const entries: [string, unknown][] = isInstance(params, Map) ? [...params] : Object.entries(params);
  return entries.map(([name, value]) => [String(name).replace(/^\$/, ""), value]);
}

/** Hands out the values of one statement's parameters. */
export class ParameterValues {
  readonly #values: ReadonlyMap<string, unknown>;
  readonly #literals: Map<string, Expr> = new Map();

  constructor(params: SqlParameters) {
    this.#values = new Map(parameterEntries(params));
  }

  take(name: string): Expr {
    const value = this.#values.get(name);
    if (value === undefined) {
      const suggestion = /^\d/.test(name) ? undefined : closestName(name, this.#values.keys());
      const hint = this.#values.has(name) ? "It is undefined. Pass null for NULL." : undefined;
      throw new QuernError("plan", `No value was given for the parameter $${name}`, { suggestion, hint });
    }
    if (!this.#literals.has(name)) this.#literals.set(name, literalOf(value));
    return this.#literals.get(name)!;
  }

  /** A value left over by position is a slip, such as a placeholder inside quotes. Named ones may serve other SQL. */
  checkAllTaken(): void {
    const unused = [...this.#values.keys()].find((name) => /^_?\d+$/.test(name) && !this.#literals.has(name));
    if (unused === undefined) return;
    throw new QuernError("plan", `The statement has no parameter $${unused}, but a value was given for it`, {
      hint: "A parameter stands for a whole value: it cannot be inside quotes or name a table.",
    });
  }
}
