import assert from "node:assert/strict";
import { test } from "node:test";
import { col, Decimal, SessionContext } from "../../mod.ts";
import { linesOf, quernError, run } from "../support/session_fixtures.ts";

const context = () => new SessionContext({ targetPartitions: 2 });
const pause = () => new Promise((resolve) => setTimeout(resolve, 1));
const T = "(VALUES (1, 'a'), (2, 'a'), (NULL, 'b'), (4, 'b'), (4, 'b')) AS t(x, g)";

test("a scalar function gets JavaScript values, and NULL only if it asks", async () => {
  const ctx = context();
  const scaled = ctx.registerUdf({ name: "scaledBy3", args: ["DOUBLE"], returns: "DOUBLE", call: (x) => x * 3 });
  ctx.registerUdf({
    name: "shown",
    args: ["INT"],
    returns: "TEXT",
    strict: false,
    variadic: true,
    call: (...x) => JSON.stringify(x),
  });
  ctx.registerUdf({
    name: "parts",
    args: ["DECIMAL(5, 2)", "DATE"],
    returns: "STRUCT(d DECIMAL(5, 2), years INT[])",
    call: (d, day) => ({ d: new Decimal(-d.unscaled, d.scale), years: [day.getUTCFullYear()] }),
  });
  assert.deepEqual(await run(ctx, `SELECT scaledBy3(x), shown(x, 7) FROM ${T} LIMIT 3`), [
    "3.0 [1,7]",
    "6.0 [2,7]",
    "NULL [null,7]",
  ]);
  assert.deepEqual(await run(ctx, "SELECT parts(1.5::DECIMAL(5, 2), DATE '2024-05-06')"), [
    "{d: -1.50, years: [2024]}",
  ]);
  assert.deepEqual(await linesOf(ctx.fromRows([{ x: 2 }]).select(scaled(col("x")))), ["6.0"]);
  await assert.rejects(run(ctx, "SELECT scaledBy3()"), quernError("plan", /It accepts/));
});

test("a closure is called for every row unless it says that it is immutable", async () => {
  const ctx = context();
  let calls = 0;
  ctx.registerUdf({ name: "next_id", args: [], returns: "BIGINT", call: () => ++calls });
  ctx.registerUdf({ name: "fixed", args: [], returns: "BIGINT", volatility: "immutable", call: () => ++calls });
  assert.deepEqual(await run(ctx, "SELECT next_id() FROM range(3)"), ["1", "2", "3"]);
  assert.deepEqual(await run(ctx, "SELECT fixed() FROM range(3)"), ["4", "4", "4"]);
});

test("a batch function may keep its arrays, over a table large enough for threads", async () => {
  const ctx = context();
  const kept = [];
  const callBatch = (xs) => (kept.push(xs), Float64Array.from(xs, (x) => 2 * x));
  ctx.registerUdf({ name: "twice", args: ["BIGINT"], returns: "BIGINT", callBatch });
  await run(ctx, "CREATE TABLE big AS SELECT nullif(value, 0) AS x FROM range(300001)");
  assert.deepEqual(await run(ctx, "SELECT sum(twice(x + 0)) FROM big"), [String(300000 * 300001)]);
  assert.equal(kept.flat().reduce((a, b) => a + b), 150000 * 300001);
});

test("an async function keeps the order of rows, within its concurrency", async () => {
  const ctx = context();
  let [running, most] = [0, 0];
  async function call(x) {
    most = Math.max(most, ++running);
    for (let i = x % 3; i >= 0; i--) await pause();
    running--;
    return x * x;
  }
  ctx.registerUdf({ name: "square", args: ["BIGINT"], returns: "BIGINT", concurrency: 3, call });
  ctx.registerUdf({
    name: "negated",
    args: ["BIGINT"],
    returns: "BIGINT",
    async: true,
    callBatch: (xs) => Promise.resolve(xs.map((x) => -x)),
  });
  assert.deepEqual(await run(ctx, "SELECT negated(square(value)) FROM range(6)"), [
    "0",
    "-1",
    "-4",
    "-9",
    "-16",
    "-25",
  ]);
  assert.equal(most, 3);
  assert.deepEqual(await run(ctx, "SELECT sum(square(value)) FROM range(5) WHERE square(value) > 4"), ["25"]);
  assert.deepEqual(await run(ctx, "SELECT CASE WHEN value > 0 THEN square(6 / value) END FROM range(3)"), [
    "NULL",
    "36",
    "9",
  ]);
  await assert.rejects(run(ctx, "SELECT array_transform([1], x -> square(x))"), /lambda/);
  await assert.rejects(run(ctx, "SELECT * FROM range(square(2))"), quernError("plan", /cannot be called/));
});

test("an abort ends a query whose function never answers", async () => {
  const [ctx, controller] = [context(), new AbortController()];
  const call = () => new Promise(() => controller.abort("enough"));
  ctx.registerUdf({ name: "stuck", args: [], returns: "INT", async: true, call });
  await assert.rejects(ctx.query("SELECT stuck()", { signal: controller.signal }), (reason) => reason === "enough");
});

test("an aggregate works in groups, in order and over windows", async () => {
  for (const slides of [false, true]) {
    const ctx = context();
    ctx.registerUdaf({
      name: "listed",
      args: ["INT"],
      returns: "TEXT",
      start: () => [],
      add: (seen, x) => void seen.push(x),
      remove: slides ? (seen, x) => void seen.splice(seen.indexOf(x), 1) : undefined,
      finish: (seen) => `<${seen}>`,
    });
    assert.deepEqual(
      await run(
        ctx,
        `SELECT g, listed(x ORDER BY x DESC), listed(DISTINCT x) FILTER (x > 1) FROM ${T} GROUP BY g ORDER BY g`,
      ),
      ["a <2,1> <2>", "b <4,4> <4>"],
    );
    assert.deepEqual(await run(ctx, `SELECT listed(x) FROM ${T} WHERE false`), ["<>"]);
    assert.deepEqual(await run(ctx, `SELECT listed(x) OVER (ORDER BY x ROWS 1 PRECEDING) FROM ${T}`), [
      "<1>",
      "<1,2>",
      "<2,4>",
      "<4,4>",
      "<4>",
    ]);
  }
});

test("a window function sees each partition with its frames and peers", async () => {
  const ctx = context();
  let last;
  const span = ({ start, end }) => `${start}-${end}`;
  const call = (rows) => (last = rows).args[0].map((x, i) => `${x}:${span(rows.frame(i))}:${span(rows.peers(i))}`);
  ctx.registerUdwf({ name: "place", args: ["INT"], returns: "TEXT", call });
  assert.deepEqual(
    await run(ctx, `SELECT place(x) OVER (PARTITION BY g ORDER BY x ROWS 1 PRECEDING) AS p FROM ${T} ORDER BY p`),
    [
      "1:0-1:0-1",
      "2:0-2:1-2",
      "4:0-1:0-2",
      "4:0-2:0-2",
      "null:1-3:2-3",
    ],
  );
  assert.throws(() => last.frame(0), /after its function has returned/);
});

test("a table function is read only as far as is needed, and then closed", async () => {
  const ctx = context();
  let isClosed = false;
  async function* call(name, step) {
    try {
      for (let n = 0;; n += step) yield { [name]: n };
    } finally {
      isClosed = true;
    }
  }
  const counting = ctx.registerUdtf({
    name: "counting",
    args: ["TEXT", "INT"],
    schema: (name) => [[name, "INT"]],
    call,
  });
  assert.deepEqual(await ctx.query("SELECT * FROM counting('n', 1 + 4) LIMIT 3"), [{ n: 0 }, { n: 5 }, { n: 10 }]);
  assert.ok(isClosed);
  assert.deepEqual(await counting("m", 2).limit(1, 1).toArray(), [{ m: 2 }]);
  assert.throws(() => counting("m"), quernError("plan", /It accepts/));
});

test("an exception is the cause of an error that names the function", async () => {
  const cause = new TypeError("no");
  const fail = () => {
    throw cause;
  };
  const common = { name: "mine", args: ["BIGINT"], returns: "INT" };
  const overRows = "SELECT mine(value) FROM range(3)";
  const cases = [
    ["registerUdf", { ...common, call: fail }, overRows],
    ["registerUdf", { ...common, call: fail, volatility: "immutable" }, "SELECT mine(1)"],
    ["registerUdf", { ...common, callBatch: fail }, overRows],
    ["registerUdf", { ...common, async: true, call: () => Promise.reject(cause) }, overRows],
    ["registerUdaf", { ...common, start: fail, add: () => 0 }, overRows],
    ["registerUdaf", { ...common, start: () => 0, add: fail }, "SELECT mine(value) OVER () FROM range(3)"],
    ["registerUdwf", { ...common, call: fail }, "SELECT mine(value) OVER () FROM range(3)"],
    ["registerUdtf", { name: "mine", args: [], schema: { a: "INT" }, call: fail }, "SELECT * FROM mine()"],
    ["registerUdtf", { name: "mine", args: [], schema: fail, call: fail }, "SELECT * FROM mine()"],
  ];
  for (const [method, definition, sql] of cases) {
    const ctx = context();
    ctx[method](definition);
    await assert.rejects(
      ctx.query(sql),
      (error) => quernError("execution", /"mine" failed: no/)(error) && error.cause === cause,
    );
  }
});

test("a wrong definition or result is refused", async () => {
  const ctx = context();
  const good = { name: "f", args: [], returns: "INT", call: () => 1 };
  const changes = [{ name: "+" }, { args: "INT" }, { call: 1 }, { callBatch: () => [] }, { concurrency: 2 }, {
    retuns: 1,
  }];
  for (const change of changes) assert.throws(() => ctx.registerUdf({ ...good, ...change }), quernError("config"));
  for (
    const [result, pattern] of [[1.5, /not an integer/], ["x", /must return Int32/], [
      Promise.resolve(1),
      /async: true/,
    ]]
  ) {
    ctx.registerUdf({ ...good, call: () => result });
    await assert.rejects(ctx.query("SELECT f()"), quernError("execution", pattern));
  }
  ctx.registerUdf({ name: "f", args: [], returns: "INT", callBatch: () => [] });
  await assert.rejects(ctx.query("SELECT f()"), quernError("execution", /array of 1 values, not 0/));
});
