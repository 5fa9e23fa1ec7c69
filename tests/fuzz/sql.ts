// Mutants of the statements of the SQL tests, and of the examples in the function reference.
import { MemoryFileSystem } from "../../mod.ts";
import { FUNCTION_FAMILIES } from "../../src/functions/builtins.ts";
import { below, pick, type Random } from "../support/sample_values.ts";
import { readRecords, sltFiles } from "../support/slt_runner.ts";
import { cappedContext, type Trial } from "./trial.ts";

const MUTANTS_PER_FILE = 100;

/** A mutant may be a query that never ends. */
const TIMEOUT_MS = 500;

const PIECES = /'[^']*'|[\d.]+|\w+|[<>!|:=~@-]+|\S/g;
const ODD_PIECES = ["*", "()", "-", "$1", "'", "\0", "é"];
const ODD_VALUES = [
  ["NULL", "true", "0", "-1", "2147483647", "9223372036854775807", "-9223372036854775808", "18446744073709551615"],
  ["1e309", "'NaN'::DOUBLE", "1e-320", "1.5::DECIMAL(76, 70)", "''", "'%'", "'é😀'", "X'ff'", "[]", "[NULL]", "[[1]]"],
  ["{a: 1}", "MAP {}", "DATE '0001-01-01'", "TIME '23:59:59'", "now()", "INTERVAL '-2147483647 months'"],
  ["arrow_cast(9223372036854775807, 'Timestamp(s)')", "arrow_cast('a', 'Dictionary(Int8, Utf8)')"],
].flat();

export async function* sqlTrials(random: Random): AsyncGenerator<Trial> {
  const examples = Object.values(FUNCTION_FAMILIES).flat().flatMap(({ examples }) => examples)
    .map(({ sql }) => /^(SELECT|WITH) /.test(sql) ? sql : `SELECT ${sql}`);
  const files = sltFiles();
  while (true) {
    const statements = random() < 0.3
      ? examples
      : readRecords(pick(random, files)).map(({ sql }) => sql.replaceAll("__SCRATCH__", "mem://scratch"));
    const ctx = cappedContext(TIMEOUT_MS);
    ctx.registerFileSystem("mem://", new MemoryFileSystem());
    // Some of these are meant to fail.
    for (const sql of statements.filter((sql) => /^(CREATE|INSERT|COPY)/.test(sql))) await ctx.sql(sql).catch(() => {});
    const samples = statements.map((sql) => sql.match(PIECES) ?? []);
    for (let i = 0; i < MUTANTS_PER_FILE; i++) {
      const sql = mutate(random, pick(random, samples), pick(random, samples)).join(" ");
      const read = pick(random, ["collect", "toStrings", "toArray"] as const);
      yield { run: async () => await (await ctx.sql(sql))[read](), describe: () => `${read}: ${sql}` };
    }
  }
}

function mutate(random: Random, pieces: string[], donor: string[]): string[] {
  const at = below(random, pieces.length);
  const from = below(random, donor.length);
  const length = pick(random, [1, 1, 2, 3, 5, 8]);
  const placeOf = (kind: RegExp) => pick(random, [...pieces.keys()].filter((i) => kind.test(pieces[i]))) ?? at;
  const operand = placeOf(/^['a-z\d]/);
  const constant = placeOf(/^['\d]/);
  const splice = (start: number, removed: number, ...added: string[]) =>
    [pieces.slice(0, start), added, pieces.slice(start + removed)].flat();
  const wrapper = pick(random, ["sum", "unnest", "grouping", "make_array", "-", ""]);
  return pick(random, [
    () => splice(at, length),
    () => splice(at, 0, ...donor.slice(from, from + length)),
    () => splice(at, Infinity, ...donor.slice(from)),
    () => splice(operand, 1, pick(random, ODD_PIECES)),
    () => splice(operand, 1, pick(random, ODD_VALUES)),
    () => splice(constant, 1, pick(random, ODD_VALUES)),
    () => splice(constant, 1, pick(random, ODD_VALUES)),
    () => splice(operand, 1, pieces[placeOf(/^['a-z\d]/)]),
    () => splice(operand, 1, "(", ...donor, ")"),
    () => splice(constant, 1, "(", ...donor, ")"),
    () => splice(operand, 1, wrapper, "(", pieces[operand], ")"),
    () => splice(operand, 1, "(", "SELECT", pieces[operand], ")"),
    () => splice(operand, 1, "max", "(", pieces[operand], ")", "OVER", "(", ")"),
  ])();
}
