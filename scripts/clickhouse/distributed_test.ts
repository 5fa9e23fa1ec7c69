import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { attached, cells, distribute, planOf, withClickHouse } from "./support.ts";

/** A sack and its mill are mostly on different shards. */
const TABLES = {
  sacks: "(1, 2, 25), (2, 1, 10), (3, 2, 25), (4, NULL, 5), (5, 9, NULL), (6, 3, 25), (7, 3, 1)",
  mills: "(1, NULL, 7), (2, 1, 25), (3, 1, 3), (4, 2, 10), (5, 8, 5)",
};

const QUERIES = [
  "SELECT count(*), sum(kg), avg(kg), min(kg), count(DISTINCT kg), sum(DISTINCT kg) FROM sacks",
  "SELECT sum(kg), max(kg), count(kg) FROM sacks WHERE id > 99",
  "SELECT sum(kg), min(kg) FROM sacks WHERE id = 1",
  "SELECT mill, count(*), sum(kg) FROM sacks GROUP BY mill HAVING count(*) > 1",
  "SELECT DISTINCT kg FROM sacks",
  "SELECT id FROM sacks ORDER BY kg DESC, id LIMIT 3 OFFSET 1",
  "SELECT id, rank() OVER (ORDER BY kg), sum(kg) OVER (PARTITION BY mill) FROM sacks",
  ...["JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"].flatMap((join) => [
    `SELECT s.id, m.id FROM sacks s ${join} mills m ON s.mill = m.id`,
    `SELECT m.id, count(*), sum(s.kg) FROM mills m ${join} sacks s ON s.mill = m.id AND s.kg > 5 GROUP BY m.id`,
    `SELECT s.id, m.id, n.id FROM sacks s ${join} mills m ON s.mill = m.id ${join} near n ON n.id = m.mill`,
  ]),
  "SELECT count(*) FROM sacks, mills",
  "SELECT id FROM sacks WHERE mill IN (SELECT id FROM mills WHERE kg > 3)",
  "SELECT id FROM mills WHERE id IN (SELECT mill FROM sacks)",
  "SELECT id FROM mills WHERE id NOT IN (SELECT id FROM sacks WHERE kg = 25)",
  "SELECT id FROM mills m WHERE NOT EXISTS (SELECT 1 FROM sacks s WHERE s.mill = m.id)",
  "SELECT id FROM sacks WHERE kg > (SELECT min(kg) FROM mills)",
  "SELECT kg FROM sacks UNION SELECT kg FROM mills",
  "SELECT kg FROM sacks EXCEPT SELECT kg FROM mills",
];

test(
  "Distributed tables give the answers of whole ones",
  { timeout: 120_000 },
  () =>
    withClickHouse(async (session) => {
      const alone = new SessionContext();
      for (const [name, rows] of Object.entries({ ...TABLES, near: TABLES.mills })) {
        await alone.script(
          `CREATE TABLE ${name} (id INT NOT NULL, mill INT, kg INT); INSERT INTO ${name} VALUES ${rows}`,
        );
        const stored = name in TABLES ? `${name}_rows` : name;
        session.query(`CREATE TABLE ${stored} (id Int32, mill Nullable(Int32), kg Nullable(Int32)) ENGINE = Memory`);
        session.query(`INSERT INTO ${stored} VALUES ${rows}`);
        if (name in TABLES) distribute(session, name, stored, "id");
      }
      assert.equal(session.query("SELECT _shard_num, count() FROM sacks GROUP BY 1 ORDER BY 1"), "1,3\n2,4\n");
      const ctx = await attached(session);
      for (const query of QUERIES) {
        assert.deepEqual((await cells(ctx, query)).sort(), (await cells(alone, query)).sort(), query);
        assert.doesNotMatch(await planOf(ctx, query), /stays here/, query);
      }
    }),
);
