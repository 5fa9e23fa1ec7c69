// Arquero, which has no SQL: the queries of groupby.sql, in its verbs, over columns that are plain arrays.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const { desc, loadCSV, op } = await import(
  pathToFileURL(createRequire(import.meta.url).resolve("arquero")).href
);

/** Aggregates are written as text, which Arquero compiles just as it does a function. */
const grouped = (table, keys, aggregates) => table.groupby(keys).rollup(aggregates);
const summary = (table, ...aggregates) =>
  table.ungroup().rollup(
    Object.fromEntries(
      ["count()", ...aggregates].map((text, index) => [`c${index}`, text]),
    ),
  );

const QUERIES = {
  q1: (h2o) =>
    summary(
      grouped(h2o, ["id1"], { a: "sum(d.v1)" }),
      "min(d.id1)",
      "sum(d.a)",
      "min(d.a)",
      "max(d.a)",
    ),
  q2(h2o) {
    const groups = grouped(h2o, ["id1", "id2"], { a: "sum(d.v1)" });
    return summary(groups, "min(d.id1)", "max(d.id2)", "sum(d.a * d.a)");
  },
  q3(h2o) {
    const groups = grouped(h2o, ["id3"], { a: "sum(d.v1)", b: "mean(d.v3)" });
    return summary(
      groups,
      "max(d.id3)",
      "sum(d.a * d.a)",
      "sum(d.b)",
      "max(d.b)",
    );
  },
  q4(h2o) {
    const groups = grouped(h2o, ["id4"], {
      a: "mean(d.v1)",
      b: "mean(d.v2)",
      c: "mean(d.v3)",
    });
    return summary(
      groups,
      "sum(d.id4 * d.a)",
      "sum(d.id4 * d.b)",
      "sum(d.id4 * d.c)",
    );
  },
  q5(h2o) {
    const groups = grouped(h2o, ["id6"], {
      a: "sum(d.v1)",
      b: "sum(d.v2)",
      c: "sum(d.v3)",
    });
    return summary(
      groups,
      "sum(d.id6 * d.a)",
      "sum(d.b * d.b)",
      "sum(d.id6 * d.c)",
    );
  },
  q6(h2o) {
    const groups = grouped(h2o, ["id4", "id5"], {
      a: "median(d.v3)",
      b: "stdev(d.v3)",
    });
    return summary(groups, "sum(d.id4 * d.a)", "sum(d.id5 * d.b)");
  },
  q7: (h2o) =>
    summary(
      grouped(h2o, ["id3"], { a: "max(d.v1) - min(d.v2)" }),
      "max(d.id3)",
      "sum(d.a)",
      "min(d.a)",
    ),
  q8(h2o) {
    const largest = h2o.groupby("id6").orderby(desc("v3")).filter(() => op.row_number() <= 2);
    return summary(largest.unorder(), "sum(d.id6 * d.v3)", "min(d.v3)");
  },
  q9(h2o) {
    const groups = grouped(h2o, ["id2", "id4"], {
      a: "pow(corr(d.v1, d.v2), 2)",
    });
    return summary(
      groups.filter("d.a != null && d.a < 2"),
      "max(d.id2)",
      "sum(d.id4 * d.a)",
      "max(d.a)",
    );
  },
  q10(h2o) {
    const groups = grouped(h2o, ["id1", "id2", "id3", "id4", "id5", "id6"], {
      a: "sum(d.v3)",
      b: "count()",
    });
    const keys = [
      "max(d.id1)",
      "max(d.id2)",
      "max(d.id3)",
      "sum(d.id4 + d.id5 + d.id6)",
    ];
    return summary(groups, ...keys, "sum(d.a * d.a)", "max(d.b)");
  },
};

/** @returns {Promise<import("../child.mjs").Driver>} */
export async function open({ tables: [{ path, columns }] }) {
  const parse = Object.fromEntries(
    columns.map(([name, type]) => [name, type === "VARCHAR" ? String : Number]),
  );
  const h2o = await loadCSV(path, { parse });
  return {
    execute: ({ name }) => QUERIES[name](h2o).objects(),
    answer: (_query, rows) => rows.map((row) => Object.values(row).map((cell) => cell == null ? null : String(cell))),
  };
}
