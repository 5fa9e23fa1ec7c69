// Each reply that a statement relies on is damaged in turn. The statement may fail, but must not say what is not so.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import type { SessionContext } from "../../mod.ts";
import { run } from "../support/session_fixtures.ts";
import { type Answer, KEYS, type ObjectStore, type Operation, refused, withStore } from "./object_store.ts";

const SLOW = { timeout: 60_000 };
const OPTIONS = { ...KEYS, maxRetries: 1, partBytes: 100 };

/** `previous` is the last sound reply to the same operation. */
type Damage = (perform: () => Answer, previous: Answer | undefined) => Answer;

const DAMAGES: Readonly<Record<string, Damage>> = {
  "cut": (perform) => ({ ...perform(), isCut: true }),
  "emptied": (perform) => ({ ...perform(), body: "" }),
  "ended early": (perform) => {
    const { body = "", ...answer } = perform();
    return { ...answer, body: Buffer.from(body).subarray(0, -20) };
  },
  "an error after the work": (perform) => (perform(), refused(500, "InternalError")),
  "an error behind a 200": () => refused(200, "InternalError"),
  "a bare 200": () => ({ status: 200 }),
  "repeated": (perform, previous) => previous ?? perform(),
};

/** Damages `count` replies to an operation, after `skipped` sound ones. */
function damage(store: ObjectStore, operation: Operation, how: Damage, skipped: number, count: number): void {
  let seen = 0;
  let previous: Answer | undefined;
  store.intercept = (call, perform) => {
    if (call.operation !== operation) return perform();
    const position = seen++ - skipped;
    return position >= 0 && position < count ? how(perform, previous) : previous = perform();
  };
}

function mend(store: ObjectStore): void {
  store.intercept = (_, perform) => perform();
}

/** A table of three partitions, whose rows add up to 7. */
async function tableIn(store: ObjectStore): Promise<SessionContext> {
  reset(store);
  const ctx = await store.session(OPTIONS);
  await run(ctx, "CREATE EXTERNAL TABLE t (n BIGINT, p INT) STORED AS CSV PARTITIONED BY (p) LOCATION 's3://b/t/'");
  return ctx;
}

function reset(store: ObjectStore): void {
  mend(store);
  store.objects.clear();
  store.pageSize = 2;
  for (const n of [1, 2, 4]) store.set(`t/p=${n}/old.csv`, `n\n${n}\n`);
}

function storedSum({ objects }: ObjectStore): number {
  const lines = [...objects.values()].flatMap(({ bytes }) => bytes.toString().split("\n").slice(1));
  return lines.reduce((sum, line) => sum + parseInt(line || "0"), 0);
}

function succeeds(ctx: SessionContext, statement: string): Promise<boolean> {
  return run(ctx, statement).then(() => true, (error) => (assert.equal(error.kind, "io", error.message), false));
}

// Partitions 0 and 1 go up in parts, and 2 and 3 whole. The rows add up to 5253.
const ROWS = "SELECT value AS n, CASE WHEN value > 100 THEN value - 99 ELSE value % 2 END AS p FROM range(103)";
const UPLOAD: readonly Operation[] = ["start", "part", "complete", "put"];

const WRITES: readonly (readonly [name: string, statement: string, sum: number, operations: readonly Operation[]])[] = [
  ["INSERT", `INSERT INTO t ${ROWS}`, 5260, ["complete"]],
  ["INSERT OVERWRITE", `INSERT OVERWRITE t ${ROWS}`, 5253, [...UPLOAD, "list"]],
  ["COPY to partitions", `COPY (${ROWS}) TO 's3://b/t/' STORED AS CSV PARTITIONED BY (p)`, 5260, ["put"]],
  ["COPY over a large file", `COPY (${ROWS}) TO 's3://b/t/p=1/old.csv'`, 5259, ["complete", "head"]],
  ["COPY over a file of the same size", "COPY (SELECT 9 AS n) TO 's3://b/t/p=1/old.csv'", 15, ["put"]],
];

for (const [name, statement, sum, operations] of WRITES) {
  test(`${name} leaves what it reports, whatever becomes of a reply`, SLOW, () =>
    withStore(async (store) => {
      const ctx = await tableIn(store);
      // Of several files, one is through before the server goes bad.
      const soundReplies = statement.includes("old.csv") ? 0 : 1;
      for (const operation of operations) {
        for (const [kind, how] of Object.entries(DAMAGES)) {
          // No client could tell the receipt for one object from that for another.
          if (kind === "repeated" && operation !== "list") continue;
          for (const [skipped, count] of [[0, 1], [soundReplies, Infinity]]) {
            reset(store);
            damage(store, operation, how, skipped, count);
            const isDone = await succeeds(ctx, statement);
            const trial = `${operation}: ${kind}, ${count} times after ${skipped}`;
            assert.equal(storedSum(store), isDone ? sum : 7, trial);
            if (count === 1) assert.ok(isDone, trial);
          }
        }
      }
    }));
}

test("a query gives all the rows or fails, whatever becomes of a reply", SLOW, () =>
  withStore(async (store) => {
    const ctx = await tableIn(store);
    const named = "SELECT sum(n) FROM 's3://b/t/p=4/old.csv'";
    const queries = [["SELECT sum(n) FROM t", "7"], ["SELECT sum(n) FROM 's3://b/t/*.csv'", "7"], [named, "4"]];
    for (const [query, sum] of queries) {
      for (const operation of ["list", "head", "get"] as const) {
        for (const [kind, how] of Object.entries(DAMAGES)) {
          for (const [skipped, count] of [[0, 1], [1, Infinity]]) {
            // Where a file is expected, any text could be one.
            if (kind === "an error behind a 200" && operation !== "list") continue;
            reset(store);
            damage(store, operation, how, skipped, count);
            const trial = `${query}; ${operation}: ${kind}, ${count} times after ${skipped}`;
            const rows = await run(ctx, query).catch((error) => (assert.equal(error.kind, "io", trial), [sum]));
            assert.deepEqual(rows, [sum], trial);
          }
        }
      }
    }
  }));

test("INSERT OVERWRITE succeeds when only the replies to its deletes are lost", () =>
  withStore(async (store) => {
    const ctx = await tableIn(store);
    damage(store, "delete", DAMAGES.cut, 0, Infinity);
    await run(ctx, `INSERT OVERWRITE t ${ROWS}`);
    assert.equal(storedSum(store), 5253);
  }));

test("INSERT OVERWRITE takes its files back if it can remove no old one, and else names those that are left", () =>
  withStore(async (store) => {
    const ctx = await tableIn(store);
    const protect = (pattern: RegExp): void => {
      store.intercept = ({ operation, key }, perform) =>
        operation === "delete" && pattern.test(key) ? refused(403, "AccessDenied") : perform();
    };
    protect(/old/);
    await assert.rejects(run(ctx, `INSERT OVERWRITE t ${ROWS}`), { kind: "permission" });
    assert.equal(storedSum(store), 7);
    protect(/p=2.old/);
    await assert.rejects(
      run(ctx, `INSERT OVERWRITE t ${ROWS}`),
      /new rows are written.*remove s3:..b.t.p=2.old.csv\./s,
    );
    assert.equal(storedSum(store), 5253 + 2);
    protect(/./);
    await assert.rejects(run(ctx, `INSERT OVERWRITE t ${ROWS}`), /could not be taken back.*p=0.part-/s);
  }));

test("new files stay when it is not known whether an old one is gone", () =>
  withStore(async (store) => {
    const ctx = await tableIn(store);
    store.intercept = ({ operation, key }, perform) => {
      const answer = perform();
      return key.includes("old") && operation !== "list" ? refused(503, "SlowDown") : answer;
    };
    await assert.rejects(run(ctx, `INSERT OVERWRITE t ${ROWS}`), /new rows are written/);
    assert.equal(storedSum(store), 5253);
  }));

test("a write whose outcome cannot be found out says so", () =>
  withStore(async (store) => {
    const ctx = await store.session(OPTIONS);
    store.intercept = () => refused(503, "SlowDown");
    await assert.rejects(run(ctx, "COPY (SELECT 1) TO 's3://b/a.csv'"), /may have been written/);
  }));
