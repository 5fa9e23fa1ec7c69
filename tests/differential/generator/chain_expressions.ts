// Random expressions of the DataFrame API, each beside the SQL that means the same.
import { coalesce, col, Expr, interval, lit, type SessionContext, when } from "../../../mod.ts";
import type { Dice } from "../dice.ts";
import { type ExpressionGenerator, scopeOf, type Term } from "./expressions.ts";
import type { Kind } from "./kinds.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface Twin<Built = Expr> {
  readonly sql: string;
  build(context: SessionContext): Built;
}

const COMPARISONS = [["eq", "="], ["neq", "<>"], ["lt", "<"], ["lte", "<="], ["gt", ">"], ["gte", ">="]] as const;
const ARITHMETIC = [["add", "+"], ["sub", "-"]] as const;

/** The JavaScript value that a program would pass for a constant. */
function plainValue(constant: string, kind: Kind): Expr | string | number | bigint | boolean | Date | null {
  const text = constant.replaceAll("'", "");
  switch (kind) {
    case "integer":
    case "unsigned":
    case "decimal":
    case "float":
    case "ratio":
      return Number(text);
    case "long":
      return BigInt(text);
    case "boolean":
      return text === "TRUE";
    case "instant":
      return new Date(text);
    case "interval":
      return interval(text);
    case "null":
      return null;
    default:
      return text;
  }
}

export class TwinGenerator {
  readonly #dice: Dice;
  readonly #words: Vocabulary;
  readonly #exprs: ExpressionGenerator;

  constructor(words: Vocabulary, exprs: ExpressionGenerator) {
    this.#dice = words.dice;
    this.#words = words;
    this.#exprs = exprs;
  }

  /** A value of the kind of `column`. */
  value(columns: readonly Term[], column: Term): Twin {
    const { sql: name, kind } = column;
    const { sql, value } = this.#constant(kind);
    const [method, operator] = this.#dice.pick(ARITHMETIC);
    const isSigned = ["integer", "long", "decimal", "float", "ratio"].includes(kind);
    return this.#dice.choose<Twin>(
      [2, () => parsed(this.#exprs.value(scopeOf(columns), kind))],
      [isSigned ? 2 : 0, () => ({ sql: `(${name} ${operator} ${sql})`, build: () => col(name)[method](value) })],
      [1, () => ({ sql: `coalesce(${name}, ${sql})`, build: () => coalesce(col(name), value) })],
      [1, () => {
        const test = this.condition(columns, 0);
        return {
          sql: `CASE WHEN ${test.sql} THEN ${sql} ELSE ${name} END`,
          build: (context) => when(test.build(context), value).otherwise(col(name)),
        };
      }],
    );
  }

  condition(columns: readonly Term[], depth = 1): Twin {
    const dice = this.#dice;
    const { sql: name, kind } = dice.pick(columns);
    const [a, b] = [this.#constant(kind), this.#constant(kind)];
    const [method, operator] = dice.pick(COMPARISONS);
    return dice.choose<Twin>(
      [2, () => parsed(this.#exprs.condition(scopeOf(columns), 1))],
      [4, () => ({ sql: `(${name} ${operator} ${a.sql})`, build: () => col(name)[method](a.value) })],
      [
        1,
        () => ({
          sql: `(${a.sql} ${operator} ${name})`,
          build: () => (a.value instanceof Expr ? a.value : lit(a.value))[method](col(name)),
        }),
      ],
      [1, () => ({ sql: `(${name} IN (${a.sql}, ${b.sql}))`, build: () => col(name).isIn([a.value, b.value]) })],
      [1, () => ({ sql: `(${name} BETWEEN ${a.sql} AND ${b.sql})`, build: () => col(name).between(a.value, b.value) })],
      [1, () => ({ sql: `(${name} IS DISTINCT FROM ${a.sql})`, build: () => col(name).isDistinctFrom(a.value) })],
      [1, () => ({ sql: `(${name} IS NOT NULL)`, build: () => col(name).isNotNull() })],
      [3 * depth, () => {
        const [left, right] = [this.condition(columns, depth - 1), this.condition(columns, depth - 1)];
        const connective = dice.pick(["and", "or", "or"] as const);
        return {
          sql: `(${left.sql} ${connective} NOT ${right.sql})`,
          build: (context) => left.build(context)[connective](right.build(context).not()),
        };
      }],
    );
  }

  #constant(kind: Kind) {
    const sql = this.#words.constant(kind);
    return { sql, value: plainValue(sql, kind) };
  }
}

export function parsed(sql: string): Twin {
  return { sql, build: (context) => context.parseSqlExpr(sql) };
}
