// Runs the project's sqllogictest files. A file is records parted by blank lines; `#` starts a comment.
//
//   statement ok                 statement error Cannot find     query IT rowsort
//   CREATE TABLE t (a INT)       SELECT b FROM t                 SELECT 1, 'x'
//                                                                ----
//                                                                1 x
//
// The letters give each column's kind: I integer, R float or decimal, T text, B boolean, D date or time, P timestamp,
// ? any. Cells are printed as `toStrings()` gives them, with NULL and (empty). `__SCRATCH__` is a fresh folder.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { QuernError, SessionContext, type SessionOptions } from "../../mod.ts";

const ROOT = fileURLToPath(new URL("../slt/", import.meta.url));

/** apache-arrow's type ids, by letter. */
const TYPE_IDS: Record<string, number[]> = { I: [2], R: [3, 7], T: [5, 20, 24], B: [6], D: [8, 9], P: [10] };

/** Every file must give the same answers under each of these. */
export const CONFIGURATIONS: Record<string, SessionOptions> = {
  "default": { targetPartitions: 1 },
  "batch size 1": { targetPartitions: 1, batchSize: 1 },
  "batch size 3, two threads": { targetPartitions: 2, batchSize: 3, settings: { "execution.parallel_min_rows": 0 } },
  "two threads": { targetPartitions: 2, settings: { "execution.parallel_min_rows": 0 } },
  "no code generation": { targetPartitions: 1, settings: { "execution.code_generation": false } },
};

export interface SltRecord {
  line: number;
  words: string[];
  sql: string;
  expected: string[];
}

/** The files' paths under `tests/slt`. */
export function sltFiles(): string[] {
  return readdirSync(ROOT, { recursive: true }).map(String).filter((file) => file.endsWith(".slt")).sort();
}

export function readRecords(file: string): SltRecord[] {
  const lines = readFileSync(join(ROOT, file), "utf8").split("\n");
  const records: SltRecord[] = [];
  for (let at = 0; at < lines.length; at++) {
    const words = lines[at].trim().split(/\s+/);
    if (words[0] === "" || words[0].startsWith("#")) continue;
    if (words[0] !== "query" && words[0] !== "statement") {
      throw new Error(`${file}:${at + 1}: not the start of a record`);
    }
    const line = at + 1;
    const body: string[] = [];
    while (++at < lines.length && lines[at] !== "") body.push(lines[at]);
    const divider = body.includes("----") ? body.indexOf("----") : body.length;
    records.push({ line, words, sql: body.slice(0, divider).join("\n"), expected: body.slice(divider + 1) });
  }
  return records;
}

/** Gives `work` a new context and a fresh folder, with which `fill` replaces `__SCRATCH__`. */
export async function inFreshSession<Result>(
  options: SessionOptions,
  work: (ctx: SessionContext, fill: (text: string) => string) => Promise<Result>,
): Promise<Result> {
  const scratch = mkdtempSync(join(tmpdir(), "quern-slt-"));
  try {
    return await work(new SessionContext(options), (text) => text.replaceAll("__SCRATCH__", scratch));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** What is wrong with each failing record of a file. */
export function runFile(file: string, options: SessionOptions): Promise<string[]> {
  return inFreshSession(options, async (ctx, fill) => {
    const problems: string[] = [];
    for (const record of readRecords(file)) {
      const problem = await check(ctx, { ...record, sql: fill(record.sql), expected: record.expected.map(fill) });
      if (problem) problems.push(`${file}:${record.line}\n${record.sql}\n=> ${problem}`);
    }
    return problems;
  });
}

async function check(ctx: SessionContext, { words, sql, expected }: SltRecord): Promise<string | undefined> {
  const [kind, letters = "", ...rest] = words;
  let frame, cells;
  try {
    frame = await ctx.sql(sql);
    cells = await frame.toStrings();
  } catch (error) {
    const isExpected = letters === "error" && error instanceof QuernError && error.kind !== "internal" &&
      error.message.replace(/\s+/g, " ").includes(rest.join(" "));
    return isExpected ? undefined : `threw ${error}`;
  }
  if (letters === "error") return "ran, but an error was expected";
  if (kind === "statement") return undefined;

  const types = frame.schema().fields.map(({ type }) => type.dictionary ?? type);
  if (
    types.length !== letters.length || types.some((type, i) => TYPE_IDS[letters[i]]?.includes(type.typeId) === false)
  ) {
    return `expected columns ${letters}, got ${types.join(", ")}`;
  }
  const rows = cells.map((row) => row.map((cell) => cell === "" ? "(empty)" : cell ?? "NULL").join(" "));
  const [got, wanted] = [rows.flatMap((row) => row.split("\n")), expected].map((lines) => {
    const trimmed = lines.map((line) => line.trimEnd());
    return (rest.includes("rowsort") ? trimmed.sort() : trimmed).join("\n");
  });
  return got === wanted ? undefined : `expected:\n${wanted}\ngot:\n${got}`;
}
