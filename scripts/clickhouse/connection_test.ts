import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import type { SessionContext } from "../../mod.ts";
import { type HttpFront, PASSWORD, send, withHttpFront } from "./http_front.ts";
import { attached, cells, withClickHouse } from "./support.ts";

const TABLES = [
  "CREATE VIEW few AS SELECT number AS n FROM numbers(3)",
  "CREATE VIEW endless AS SELECT number AS n FROM system.numbers",
  "CREATE TABLE sacks (n Int64, note String) ENGINE = MergeTree ORDER BY n",
];

test(
  "a query that is given up is cancelled, and its client is free",
  { timeout: 120_000 },
  () =>
    withClickHouse((session, connect) =>
      withHttpFront(connect, async (front) => {
        for (const statement of TABLES) session.query(statement);
        for (const client of [session, front.client]) {
          const ctx = await attached(client);
          const endless = await ctx.table("endless");
          for await (const _ of endless.stream()) break;
          await checkIdle(ctx, front);

          const controller = new AbortController();
          const reading = async () => {
            for await (const _ of endless.stream({ signal: controller.signal })) controller.abort(new Error("enough"));
          };
          await assert.rejects(reading, /enough/);
          await checkIdle(ctx, front);

          const limited = await attached(client, {}, { policy: { maxRows: 10 } });
          await assert.rejects(cells(limited, "SELECT * FROM endless"), /more than the policy's 10 rows/);
          await checkIdle(ctx, front);
        }
      })
    ),
);

async function checkIdle(ctx: SessionContext, front: HttpFront): Promise<void> {
  assert.deepEqual(await cells(ctx, "SELECT count(*) FROM few"), [["3"]]);
  while (front.running.size > 0) await sleep(5);
}

test(
  "a connection that is lost is an error, and never a short result",
  { timeout: 120_000 },
  () =>
    withClickHouse((session, connect) =>
      withHttpFront(connect, async (front) => {
        for (const statement of TABLES) session.query(statement);
        const ctx = await attached(front.client, { writable: true });
        const isQuiet = (error: unknown) => !inspect(error).includes(PASSWORD);

        // Each block is a whole stream, so only the broken connection shows that more was to come.
        for (const sentShare of [0.5, 1]) {
          front.deliver = async (bytes, response) => {
            await send(bytes.subarray(0, bytes.length * sentShare), response);
            response.req.socket.destroy();
          };
          const error = await cells(ctx, "SELECT * FROM endless").catch((error) => error);
          assert.equal(error.kind, "io");
          assert.ok(isQuiet(error));
        }

        const withoutEnd = (bytes: Uint8Array) => bytes.subarray(0, -8);
        front.deliver = (bytes, response) => send(withoutEnd(bytes), response);
        await assert.rejects(cells(ctx, "SELECT * FROM few"), { kind: "io" });
        const excuse = new TextEncoder().encode("Code: 241. Too big");
        front.deliver = (bytes, response) => send(Uint8Array.from([...withoutEnd(bytes), ...excuse]), response);
        await assert.rejects(cells(ctx, "SELECT * FROM few"), (error) => /Too big/.test(`${error}`) && isQuiet(error));

        front.deliver = send;
        await checkIdle(ctx, front);

        const controller = new AbortController();
        const { signal } = controller;
        const abortOnceLoading = () =>
          front.queries.at(-1)!.text.startsWith("INSERT") && controller.abort(new Error("no"));
        const timer = setInterval(abortOnceLoading, 1);
        const load = ctx.sql("INSERT INTO sacks SELECT value, repeat('x', 1000) FROM range(1000000)", { signal });
        await assert.rejects(load.finally(() => clearInterval(timer)), /no/);
        await checkIdle(ctx, front);
        assert.deepEqual(await cells(ctx, "SELECT count(*) FROM sacks"), [["0"]]);
      })
    ),
);
