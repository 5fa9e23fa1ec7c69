// Mutates the statements of the SQL tests. Whatever comes of one must end in rows or in an error that is not ours.
import { QuernError, SessionContext } from "../../mod.ts";
import { seededRandom } from "../support/random.ts";
import { readRecords, sltFiles } from "../support/slt_runner.ts";

const PIECES = /'[^']*'|\w+|\s+|./gs;
const ODD_PIECES = [
  "NULL",
  "*",
  "()",
  "[]",
  "-",
  "0",
  "-1",
  "1e309",
  "9223372036854775807",
  "''",
  "$1",
  "'",
  "\0",
  "é",
];

/** A mutant may be a query that never ends. */
const PATIENCE_MS = 300;

/** Runs `count` mutants of the queries in each file whose path starts with `folder`, and describes those that fail. */
export async function fuzzSql(seed: number, count: number, folder = "query"): Promise<string[]> {
  const random = seededRandom(seed);
  const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(random() * items.length)];
  const failures: string[] = [];
  for (const file of sltFiles().filter((file) => file.startsWith(folder))) {
    const records = readRecords(file).filter(({ sql }) => !sql.includes("__SCRATCH__"));
    const ctx = new SessionContext({ targetPartitions: 1, memoryLimit: 64 << 20 });
    for (const { sql } of records.filter(({ sql }) => /^(CREATE|INSERT)/.test(sql))) await failureOf(ctx, sql);
    const samples = records.filter(({ sql }) => /^(SELECT|WITH|FROM|VALUES|\()/.test(sql))
      .map(({ sql }) => sql.match(PIECES)!.filter((piece) => piece.trim() !== ""));

    for (let i = 0; i < count && samples.length > 0; i++) {
      const sql = mutate(pick(samples), pick(samples), pick).join(" ").replace(/([<>!|:=-]) (?=[<>=|:])/g, "$1");
      const failure = await failureOf(ctx, sql);
      if (failure) failures.push(`${sql}\n=> ${failure}`);
    }
  }
  return failures;
}

function mutate(pieces: string[], donor: string[], pick: <Item>(items: readonly Item[]) => Item): string[] {
  const at = pick([...pieces.keys()]);
  const from = pick([...donor.keys()]);
  const length = pick([1, 1, 2, 3, 5, 8]);
  const isWord = (piece: string) => /^['a-z\d]/.test(piece);
  const operand = pick([...pieces.keys()].filter((i) => isWord(pieces[i]))) ?? at;
  const splice = (start: number, removed: number, ...added: string[]) =>
    [pieces.slice(0, start), added, pieces.slice(start + removed)].flat();
  return pick([
    () => splice(at, length),
    () => splice(at, 0, ...donor.slice(from, from + length)),
    () => splice(at, Infinity, ...donor.slice(from)),
    () => splice(operand, 1, pick(ODD_PIECES)),
    () => splice(operand, 1, pick(pieces.filter(isWord)) ?? "1"),
    () => splice(operand, 1, "(", ...donor, ")"),
    () => splice(operand, 1, pick(["sum", "unnest", "grouping", "make_array", "-", ""]), "(", pieces[operand], ")"),
    () => splice(operand, 1, "(", "SELECT", pieces[operand], ")"),
    () => splice(operand, 1, "max", "(", pieces[operand], ")", "OVER", "(", ")"),
  ])();
}

async function failureOf(ctx: SessionContext, sql: string): Promise<string | undefined> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), PATIENCE_MS);
  try {
    await (await ctx.sql(sql)).collect({ signal: controller.signal });
  } catch (error) {
    const isClean = error === controller.signal.reason || (error instanceof QuernError && error.kind !== "internal");
    if (!isClean) return String(error);
  } finally {
    clearTimeout(timer);
  }
}
