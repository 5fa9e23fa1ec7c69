// The value in the row that has the greatest or least key.
import { QuernError } from "../../common/errors.ts";
import { listType } from "../../types/data_type.ts";
import { defineAggregate } from "../define_aggregate.ts";
import type { AggregateFunction, AggregateSite, Documented } from "../function.ts";
import { ANY, BIGINT } from "../type_classes.ts";
import { BestRows, type Contest } from "./best_rows.ts";
import type { Direction } from "./extremes.ts";
import { constantArgument } from "./groups.ts";

/** The number of values that a call asks for at `position`. */
export function countOf(site: AggregateSite, position: number, name: string): number {
  const count = constantArgument(site, position, `number of values given to ${name}`);
  if (Number(count) > 0) return Number(count);
  throw new QuernError("plan", `The number of values given to ${name} must be positive, not ${count ?? "NULL"}`);
}

function argExtreme(
  direction: Direction,
  skipsNullIn: Contest["skipsNullIn"],
  documented: Documented,
): AggregateFunction {
  return defineAggregate({
    ...documented,
    signature: {
      args: { value: ANY, key: ANY, n: BIGINT },
      optional: 1,
      returns: ([value, _key, n]) => n ? listType(value) : value,
    },
    breaksTiesByOrder: true,
    accumulator(site) {
      const [value, key, n] = site.args;
      const count = n && countOf(site, 2, documented.name);
      return new BestRows({ types: [value.type, key.type], direction, count, skipsNullIn });
    },
  });
}

function argExtremes(end: "max" | "min", adjective: string, direction: Direction): AggregateFunction[] {
  const name = `arg_${end}`;
  const rows = `(VALUES ('a', ${direction}), ('b', ${2 * direction}), (NULL, ${3 * direction})) t(x, y)`;
  return [
    argExtreme(direction, [0, 1], {
      name,
      aliases: [`${end}_by`, `arg${end}`],
      doc:
        `The value in the row with the ${adjective} \`key\`, or with \`n\` a list of those in so many rows. Rows in ` +
        "which either is NULL are left out. Of rows that tie it takes any, or the first by `ORDER BY`. " +
        `\`${end}(x, n)\` is short for \`${name}(x, x, n)\`.`,
      examples: [
        { sql: `SELECT ${name}(x, y) FROM ${rows}`, result: "b" },
        { sql: `SELECT ${name}(x, y, 2) FROM ${rows}`, result: "[b, a]" },
      ],
    }),
    argExtreme(direction, [1], {
      name: `${name}_null`,
      doc: `As \`${name}\`, but the value may be NULL.`,
      examples: [{ sql: `SELECT ${name}_null(x, y) FROM ${rows}`, result: null }],
    }),
    argExtreme(direction, [], {
      name: `${name}_nulls_last`,
      doc: `As \`${name}\`, but the value may be NULL, and rows with a NULL \`key\` come after all others.`,
      examples: [{
        sql: `SELECT ${name}_nulls_last(x, y, 2) FROM (VALUES ('a', NULL), ('b', 1)) t(x, y)`,
        result: "[b, a]",
      }],
    }),
  ];
}

export const ARG_EXTREMES: readonly AggregateFunction[] = [
  ...argExtremes("max", "greatest", 1),
  ...argExtremes("min", "least", -1),
];
