import assert from "node:assert/strict";
import { test } from "node:test";
import { col, SessionContext } from "../../../mod.ts";
import { linesOf, quernError, run, withFolder } from "../../support/session_fixtures.ts";

const LOANS = `id,rate,fee,term,due
1,12.5%,$3.00,NA,31/12/98
2,7%,$4.50,36,05/01/99
3,7%,($1.00),N/A,-
4,9%,$4.50,9,14/06/03
`;

async function withCsv(text, options, ctx = new SessionContext(), name = "t") {
  await ctx.registerCsv(name, new Blob([text]), options);
  return ctx;
}

test("a query that uses a detected column as text gets the answer that the file's text gives", async () => {
  const detected = await withCsv(LOANS);
  const plain = await withCsv(LOANS, {
    schema: { id: "BIGINT", rate: "TEXT", fee: "TEXT", term: "TEXT", due: "TEXT" },
  });
  for (
    const sql of [
      "SELECT replace(rate, '%', ''), substr(fee, 2), length(term), due || '!', concat(fee, rate), upper(term) FROM t",
      "SELECT CAST(fee AS TEXT), TRY_CAST(term AS INT), CAST(nullif(nullif(term, 'NA'), 'N/A') AS INT) FROM t",
      "SELECT id, term = 'NA', term <> '36', term IN ('NA', '9'), fee LIKE '(%', rate ~ '^7', coalesce(rate, '0') FROM t",
      "SELECT CASE term WHEN 'NA' THEN 'none' ELSE term END, CASE WHEN due = '-' THEN 1 END FROM t",
      "SELECT to_date(due, '%d/%m/%y'), split_part(due, '/', 1) FROM t WHERE due <> '-'",
      "SELECT string_agg(fee, ' ' ORDER BY id), count(*) FILTER (WHERE term = 'NA') FROM t",
      "SELECT lower(term), count(*) FROM t GROUP BY term ORDER BY 1",
      "SELECT trim(rate, '%'), sum(id) FROM t GROUP BY ROLLUP (rate) ORDER BY 1",
      "SELECT lower(x) FROM (SELECT DISTINCT term AS x FROM t) ORDER BY 1",
      "SELECT lower(x) FROM (SELECT term AS x, row_number() OVER (ORDER BY id) FROM t ORDER BY id LIMIT 3)",
      "WITH w AS (SELECT * FROM t) SELECT a.fee || '', lower(b.term) FROM w a LEFT JOIN w b ON a.id = b.id + 1 ORDER BY a.id",
      "SELECT x || '' FROM (SELECT rate AS x FROM t UNION ALL SELECT fee FROM t) ORDER BY 1",
      "SELECT term FROM t UNION SELECT 'other' ORDER BY 1",
      "SELECT id FROM t JOIN (VALUES ('NA'), ('9')) AS v (term) USING (term) ORDER BY 1",
      "SELECT 'N/A' IN (SELECT term FROM t), (SELECT max(id) FROM t WHERE term = 'NA')",
      "SELECT id FROM t WHERE EXISTS (SELECT 1 FROM (VALUES ('NA')) AS v (x) WHERE x = term)",
      "SELECT id, x FROM t, LATERAL (SELECT length(fee) AS x) ORDER BY 1",
      "SELECT lower(lag(term) OVER (ORDER BY id)), trim(CASE WHEN id > 1 THEN rate END), coalesce(rate, fee) || '' FROM t",
      "SELECT string_agg(DISTINCT term, ' ' ORDER BY term), count(*) FILTER (WHERE array_has(['NA'], term)) FROM t",
      "SELECT file_row_index(), lower(term) FROM t",
      "SELECT array_to_string([rate, fee, term, NULL], ','), array_to_string([due, rate], ','), CAST(struct(rate, id) AS TEXT) FROM t",
      "SELECT array_to_string(array_agg(rate ORDER BY id), ','), array_agg(DISTINCT term ORDER BY term)::TEXT FROM t",
      "SELECT array_to_string(l, '|'), l[1] || '' FROM (SELECT id, array_agg(fee) AS l FROM t GROUP BY id) ORDER BY id",
      "SELECT s.r || '', s.i, map([s.i], [s.r])[2] || '' FROM (SELECT {r: rate, i: id} AS s FROM t)",
      "SELECT x || '' FROM (SELECT unnest(unnest([[rate], [term]])) AS x FROM t)",
      "SELECT array_transform([rate, fee], x -> replace(x, '%', '')), array_filter([term], x -> x <> 'NA') FROM t",
      "SELECT array_has([term], 'NA'), term <> ALL(['NA', '9']), (term, id) IN (('NA', 1)), array_append([rate], 'x') FROM t",
      "SELECT (SELECT u.fee FROM t u WHERE u.id = t.id + 1) || '' FROM t ORDER BY id",
      "SELECT lower(p), q || '' FROM (SELECT lag(term) OVER (ORDER BY id) AS p, nullif(rate, fee) AS q FROM t)",
      "SELECT coalesce(term, rate) || '', count(*) FROM t GROUP BY coalesce(term, rate) ORDER BY 1",
      "SELECT (CASE WHEN id > 1 THEN rate ELSE 0 END) || '', CASE WHEN id > 1 THEN due ELSE 'none' END FROM t",
      "SELECT x || '' FROM (SELECT due AS x FROM t UNION ALL SELECT rate FROM t) ORDER BY 1",
      "SELECT due FROM t UNION ALL SELECT 'never' ORDER BY 1",
      "SELECT x || '' FROM t, LATERAL (VALUES (rate), (term)) AS v (x) ORDER BY 1",
      `WITH RECURSIVE r AS (SELECT id, term, rate AS path FROM t WHERE id = 1 UNION ALL
        SELECT t.id, t.term, path || t.rate FROM r JOIN t ON t.id = r.id + 1 WHERE r.term <> 'N/A')
        SELECT lower(term), path FROM r`,
    ]
  ) assert.deepEqual(await run(detected, sql), await run(plain, sql), sql);
  const frame = (await detected.table("t")).select("id", "term").filter(col("term").eq("NA"));
  assert.deepEqual(await linesOf(frame), ["1 NULL"]);
  const view = await run(detected, "CREATE VIEW v AS SELECT fee AS x FROM t", "SELECT x || '' FROM v LIMIT 1");
  assert.deepEqual(view, ["$3.00"]);
});

test("a copy in memory keeps the text, also when it is changed", async () => {
  const ctx = await withCsv(LOANS);
  const cleaned = "SELECT replace(rate, '%', ''), lower(term), fee FROM m WHERE id = 1";
  assert.deepEqual(await run(ctx, "CREATE TABLE m AS SELECT * FROM t", cleaned), ["12.5 na 3.0"]);
  const mixed =
    "SELECT x || '' FROM (SELECT term AS x FROM m WHERE id = 1 UNION ALL SELECT id FROM m WHERE id = 2) ORDER BY 1";
  assert.deepEqual(await run(ctx, mixed), ["2", "NA"]);
  assert.deepEqual(await run(ctx, "DELETE FROM m WHERE id > 1", "SELECT * FROM m"), ["1 0.125 3.0 NULL 1998-12-31"]);
  const changes = [
    "INSERT INTO m SELECT * FROM t WHERE id > 1",
    "DELETE FROM m WHERE term = 'N/A'",
    "UPDATE m SET rate = replace(rate, '%', '') WHERE fee = '$4.50'",
  ];
  const changed = await run(ctx, ...changes, "SELECT rate, rate || '', lower(term) FROM m");
  assert.deepEqual(changed, ["0.125 12.5% na", "7.0 7 36", "9.0 9 9"]);
  const cached = await (await ctx.table("t")).cache();
  assert.deepEqual(await linesOf(cached.filter(col("term").eq("N/A")).select("id")), ["3"]);
});

test("the values say which text is the greatest, and a cast prints the value", async () => {
  const ctx = await withCsv(LOANS);
  const extremes = "SELECT max(rate) || '', min(due) || '', arg_max(fee, rate) || '', max(due)::TEXT FROM t";
  assert.deepEqual(await run(ctx, extremes), ["12.5% 31/12/98 $3.00 2003-06-14"]);
  assert.deepEqual(await run(ctx, "SELECT max FROM (SUMMARIZE SELECT rate, due FROM t)"), ["0.125", "2003-06-14"]);
  assert.equal((await linesOf(await (await ctx.table("t")).select("due").describe()))[5], "max 2003-06-14");
  const inRows = "SELECT greatest(term, fee) || '', max(rate) OVER () || '' FROM t ORDER BY id LIMIT 2";
  assert.deepEqual(await run(ctx, inRows), ["$3.00 12.5%", "36 12.5%"]);
  assert.deepEqual(await run(ctx, "SELECT id FROM t WHERE due = ANY(['1999-01-05'])"), ["2"]);
});

test("values that fit two readings are not put in order as text", async () => {
  const ctx = await withCsv("seen;cost\n03/04/2024;1.250\n05/06/2023;12.500\n");
  await assert.rejects(ctx.sql("SELECT max(seen) FROM t"), quernError("plan", /date_order/));
  await assert.rejects(ctx.sql("SELECT * FROM t ORDER BY cost"), quernError("plan", /decimal_comma/));
  assert.deepEqual(await run(ctx, "SELECT max(seen::TEXT) FROM t"), ["05/06/2023"]);
  assert.equal((await run(ctx, "SUMMARIZE t")).length, 2);
  await (await ctx.table("t")).describe();
});

test("everywhere else a detected column has its values", async () => {
  const ctx = await withCsv(LOANS);
  assert.deepEqual(await run(ctx, "SELECT max(term), sum(fee), min(rate), count(due) FROM t"), ["36 11.0 0.07 3"]);
  assert.deepEqual(await run(ctx, "SELECT id FROM t WHERE term > '10' AND due BETWEEN '1999-01-01' AND '2000-01-01'"), [
    "2",
  ]);
  assert.deepEqual(await run(ctx, "SELECT date_part('year', due) FROM t WHERE due = '2003-06-14'"), ["2003"]);
  const digits = await withCsv("day\n20240131\nNA\n");
  assert.deepEqual(await run(digits, "SELECT TRY_CAST(day AS DATE) FROM t"), ["2024-01-31", "NULL"]);
});

test("an error says why a column is text, and where", async () => {
  const ctx = await withCsv('Bills\r\n\r\nid,note,amount,seen\r\n1,"a\r\nb",5,03/04/2024\r\n2,c,ask Jo,05/06/2024\r\n');
  for (const use of ["sum(amount)", "amount * 2", "round(amount)"]) {
    await assert.rejects(ctx.sql(`SELECT ${use} FROM t`), quernError("plan", /'ask Jo' \(blob, line 6\).*null_value/s));
  }
  for (
    const use of [
      "seen::DATE",
      "date_trunc('day', seen)",
      "seen > '01/01/2024'",
      "seen IN ('2024-04-03')",
      "to_date(seen)",
    ]
  ) {
    await assert.rejects(ctx.sql(`SELECT ${use} FROM t`), quernError("plan", /ambiguous.*date_order/s));
  }
  assert.deepEqual(await run(ctx, "SELECT to_date(seen, '%d/%m/%Y') FROM t WHERE seen = '03/04/2024'"), ["2024-04-03"]);
});

test("files follow each other's conventions, and an error names two that disagree", async () => {
  const files = {
    "a.csv": "item;cost;day;n\nx;1.100,50;25/03/2024;1\n",
    "b.csv": "item;cost;day;n\ny;1.250;02/04/2024;NA\n",
    "c.csv": "item;cost;day;n\nz;0.5;03/25/2024;2\n",
    "d.csv": "item;cost;day;n\nz;$5;02/04/2024;2\n",
    "e.csv": "item;cost;day;n\nz;€5;02/04/2024;2\n",
  };
  await withFolder(files, async (folder) => {
    const query = (items, glob) => run(new SessionContext(), `SELECT ${items} FROM '${folder}/${glob}.csv'`);
    assert.deepEqual(await query("sum(cost), max(day), sum(n)", "[ab]"), ["2350.5 2024-04-02 1"]);
    assert.deepEqual(await query("sum(cost), max(day)", "[ac]"), ["1101.0 2024-03-25"]);
    await assert.rejects(query("sum(cost)", "[abc]"), quernError("data", /a\.csv and .*c\.csv disagree/));
    await assert.rejects(query("day::DATE", "[acd]"), quernError("plan", /a\.csv and .*c\.csv disagree/));
    await assert.rejects(query("sum(cost)", "[de]"), quernError("plan", /\$ in .*d\.csv, but € in .*e\.csv/));
  });
});

test("a value after the sample widens the type, and the statement begins again", async () => {
  const filler = "x".repeat(1000);
  const csv = `n,code,filler\n${`2,7,${filler}\n`.repeat(2500)}0.5,007,y\n2,7,y\n`;
  const json = `${`{"n":2,"filler":"${filler}"}\n`.repeat(2500)}{"n":0.5,"late":true}\n{"n":2}\n`;
  await withFolder({ "a.csv": csv, "a.json": json }, async (folder) => {
    const path = `${folder}/a.csv`;
    const fresh = () => new SessionContext();
    assert.deepEqual(await run(fresh(), `SELECT sum(n / 4), min(code) FROM '${path}'`), ["1250.625 007"]);
    assert.deepEqual(await run(fresh(), `SELECT sum(n) FROM '${folder}/a.json'`), ["5002.5"]);
    assert.deepEqual(await run(fresh(), `CREATE TABLE c AS SELECT n FROM '${path}'`, "SELECT sum(n) FROM c"), [
      "5002.5",
    ]);
    const copied = await run(
      fresh(),
      `COPY (SELECT n FROM '${path}') TO '${folder}/out/'  STORED AS PARQUET`,
      `SELECT sum(n) FROM '${folder}/out/'`,
    );
    assert.deepEqual(copied, ["5002.5"]);

    const ctx = await withCsv(csv);
    const right = (await ctx.table("t")).select("n").distinct();
    const rows = await (await ctx.sql("SELECT 0.5 AS n")).join(right, { on: "n" }).toArray();
    assert.deepEqual(rows, [{ n: 0.5 }]);
    assert.equal((await (await fresh().readCsv(path)).select("n").toArray()).length, 2502);
    const pinned = await fresh().readCsv(path, { schemaInferMaxRecords: 10 });
    await assert.rejects(pinned.collect(), quernError("data", /schema_infer_max_rec/));
  });
});

test("DESCRIBE OPTIONS gives options that read the file the same", async () => {
  await withFolder({ "a.csv": "Report\n\nitem\tcost\tday\nx\t1,5\t25/03/24\ny\tNA\t02/04/24\n" }, async (folder) => {
    const ctx = new SessionContext();
    const rows = await (await ctx.sql(`DESCRIBE OPTIONS '${folder}/a.csv'`)).toArray();
    const options = rows.filter(({ option }) => option).map(({ option, value }) => `'${option}' '${value}'`).join(", ");
    assert.match(options, /'format.skip_rows' '2'.*'format.decimal_comma' 'true', 'format.date_order' 'day_first'/);
    assert.deepEqual(rows.flatMap((row) => row.column_name ?? []), ["item", "cost", "day"]);
    const create = `CREATE EXTERNAL TABLE t STORED AS CSV LOCATION '${folder}/a.csv' OPTIONS (${options})`;
    assert.deepEqual(await run(ctx, create, "SELECT * FROM t"), ["x 1.5 2024-03-25", "y NULL 2024-04-02"]);
  });
});
