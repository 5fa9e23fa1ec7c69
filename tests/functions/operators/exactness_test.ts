// Arithmetic, comparisons, casts and sums through SQL, against plain BigInt.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Dice } from "../../differential/dice.ts";
import {
  CEILINGS,
  cellsOf,
  createTable,
  exactType,
  fits,
  literalOf,
  randomValue,
  sessions,
  textOf,
} from "./exact_columns.ts";

const ROWS = 40;
const INTEGERS = ["Int8", "Int32", "Int64", "UInt32", "UInt64"].map(exactType);
const DECIMALS = ["Decimal128(9, 2)", "Decimal128(18, 0)", "Decimal128(20, 7)", "Decimal128(38, 10)"].map(exactType);
const HUGE_DECIMAL = exactType("Decimal256(76, 20)");

const ten = (exponent) => 10n ** BigInt(exponent);

/** The unscaled result at `scale`; undefined for a division by zero. */
function expectedResult(symbol, [a, b], [left, right], scale) {
  if (symbol === "*") return a * b;
  if (b === 0n && "/%".includes(symbol)) return undefined;
  if (symbol === "/") return a * ten(scale - left.scale + right.scale) / b;
  const [x, y] = [a * ten(scale - left.scale), b * ten(scale - right.scale)];
  return { "+": () => x + y, "-": () => x - y, "%": () => x % y }[symbol]();
}

function randomRows(dice, types, ceiling) {
  const ceilings = types.map(() => dice.chance(0.7) ? ceiling : CEILINGS[0]);
  return Array.from({ length: ROWS }, () => types.map((type, i) => randomValue(dice, type, ceilings[i])));
}

/** Rows that have a result must give it, beside a NULL; one that has none must fail the query. */
async function checkOperator(context, symbol, types, rows, right) {
  const sql = `SELECT a ${symbol} ${right} FROM t`;
  const [name] = await cellsOf(
    context,
    `SELECT arrow_typeof(${literalOf(null, types[0])} ${symbol} ${literalOf(null, types[1])})`,
  );
  const type = exactType(name);
  const resultOf = (row) => expectedResult(symbol, row, types, type.scale);
  const good = rows.filter((row) => resultOf(row) !== undefined && fits(resultOf(row), type));
  const label = `${types.map((operand) => operand.name)}: ${sql}`;
  if (good.length < rows.length) {
    await createTable(context, types, [...good, rows.find((row) => !good.includes(row))]);
    await assert.rejects(cellsOf(context, sql), { kind: "execution", message: /overflows|by zero/ }, label);
  }
  await createTable(context, types, [...good, [null, 0n]]);
  assert.deepEqual(await cellsOf(context, sql), [...good.map((row) => textOf(resultOf(row), type)), null], label);
}

const OPERAND_TYPES = [
  ...INTEGERS.map((type) => [type, type]),
  [INTEGERS[4], INTEGERS[2]],
  ...DECIMALS.map((type, i) => [type, DECIMALS[(i + 1) % DECIMALS.length]]),
  [DECIMALS[0], INTEGERS[2]],
  [HUGE_DECIMAL, DECIMALS[3]],
];

OPERAND_TYPES.forEach((types, seed) => {
  test(`arithmetic on ${types[0].name} and ${types[1].name} is exact, or an error`, async () => {
    const dice = new Dice(seed);
    const contexts = sessions();
    for (const ceiling of CEILINGS.filter((_, i) => i === 0 || CEILINGS[i - 1] < types[0].max)) {
      for (const symbol of "+-*/%") {
        const rows = randomRows(dice, types, ceiling);
        const constant = dice.chance(0.4) ? rows[0][1] : undefined;
        const right = constant === undefined ? "b" : literalOf(constant, types[1]);
        await checkOperator(dice.pick(contexts), symbol, types, rows.map(([a, b]) => [a, constant ?? b]), right);
      }
    }
  });
});

test("integers wrap, combine their bits and compare as BigInts do", async () => {
  const dice = new Dice(3);
  const contexts = sessions({ "execution.wrap_integer_overflow": true });
  for (const type of INTEGERS) {
    const size = type.max - type.min + 1n;
    const wrap = (value) => ((value - type.min) % size + size) % size + type.min;
    const three = literalOf(3n, type);
    const expressions = {
      "a * b + a - b": (a, b) => wrap(a * b + a - b),
      "(a & b) ^ (a | b)": (a, b) => a ^ b,
      [`(a << ${three}) ^ (b >> ${three})`]: (a, b) => wrap(a << 3n) ^ (b >> 3n),
      "a < b": (a, b) => a < b,
      "a >= b": (a, b) => a >= b,
      "a = b": (a, b) => a === b,
    };
    for (const ceiling of CEILINGS) {
      const context = dice.pick(contexts);
      const rows = randomRows(dice, [type, type], ceiling);
      await createTable(context, [type, type], rows);
      const frame = await context.sql(`SELECT ${Object.keys(expressions).join(", ")} FROM t`);
      const expected = rows.map(([a, b]) => Object.values(expressions).map((compute) => String(compute(a, b))));
      assert.deepEqual(await frame.toStrings(), expected, `${type.name} up to ${ceiling}`);
    }
  }
});

function expectedCast(value, from, to) {
  if (to.scale >= from.scale) return value * ten(to.scale - from.scale);
  const unit = ten(from.scale - to.scale);
  const half = to.name.startsWith("Decimal") ? unit / 2n : 0n;
  return (value < 0n ? value - half : value + half) / unit;
}

test("casts among integers and decimals are exact, or NULL", async () => {
  const dice = new Dice(4);
  const contexts = sessions();
  const types = [...INTEGERS, ...DECIMALS, HUGE_DECIMAL];
  for (const from of types) {
    for (const ceiling of CEILINGS) {
      const context = dice.pick(contexts);
      const rows = randomRows(dice, [from], ceiling);
      await createTable(context, [from], rows);
      const frame = await context.sql(
        `SELECT ${types.map(({ name }, i) => `arrow_try_cast(a, '${name}') c${i}`)} FROM t`,
      );
      const expected = rows.map(([value]) =>
        types.map((to) => fits(expectedCast(value, from, to), to) ? textOf(expectedCast(value, from, to), to) : null)
      );
      assert.deepEqual(await frame.toStrings(), expected, `${from.name} up to ${ceiling}`);
    }
  }
});

test("sums are exact, or an error", async () => {
  const dice = new Dice(5);
  const [context] = sessions();
  for (const type of [...INTEGERS, ...DECIMALS, HUGE_DECIMAL]) {
    for (const ceiling of CEILINGS) {
      const rows = randomRows(dice, [type], ceiling);
      await createTable(context, [type], rows);
      const sumType = exactType((await cellsOf(context, "SELECT arrow_typeof(sum(a)) FROM t WHERE false"))[0]);
      const total = rows.reduce((sum, [value]) => sum + value, 0n);
      const cells = cellsOf(context, "SELECT sum(a) FROM t");
      if (fits(total, sumType)) {
        assert.deepEqual(await cells, [textOf(total, sumType)], `${type.name} up to ${ceiling}`);
      } else await assert.rejects(cells, { kind: "execution" }, `${type.name} up to ${ceiling}`);
    }
  }
});

const TICKS_PER_SECOND = { s: 1n, ms: 1000n, µs: 1_000_000n, ns: 1_000_000_000n };

const floorTo = (value, step) => value - (value % step + step) % step;

test("timestamp arithmetic, casts, parts and bins are exact", async () => {
  const dice = new Dice(6);
  const contexts = sessions();
  for (const [unit, second] of Object.entries(TICKS_PER_SECOND)) {
    const [timestamp, duration] = [exactType(`Timestamp(${unit})`), exactType(`Duration(${unit})`)];
    const day = 86_400n * second;
    const expressions = {
      "a + c": (a, _, c) => a + c,
      "a - c": (a, _, c) => a - c,
      "a - b": (a, b) => a - b,
      "a + INTERVAL '3 days -5 seconds'": (a) => a + 3n * day - 5n * second,
      "CAST(a AS DATE)": (a) => floorTo(a, day) / day,
      "arrow_cast(a, 'Timestamp(ms)')": (a) => floorTo(a * 1000n, second) / second,
      "date_trunc('hour', a)": (a) => floorTo(a, 3600n * second),
      "date_bin('11 minutes', a)": (a) => floorTo(a, 660n * second),
      "date_bin('250 days 1 second', a, '1970-01-02')": (a) => floorTo(a - day, 250n * day + second) + day,
      "date_part('nanosecond', a)": (a) => (a - floorTo(a, 60n * second)) * 1_000_000_000n / second,
      "date_part('dow', a)": (a) => (a + 4n * day - floorTo(a + 4n * day, 7n * day)) / day,
      "a <= b": (a, b) => BigInt(a <= b),
    };
    // Beyond these a sum overflows or leaves the calendar.
    const most = unit === "ns" ? 2n ** 62n - 1n : 90_000_000n * day / 2n;
    for (const ceiling of [...CEILINGS.filter((ceiling) => ceiling < most), most]) {
      const context = dice.pick(contexts);
      const types = [timestamp, timestamp, duration];
      const rows = randomRows(dice, types, ceiling);
      await createTable(context, types, rows);
      const frame = await context.sql(
        `SELECT ${Object.keys(expressions).map((sql) => `CAST(${sql} AS BIGINT)`)} FROM t`,
      );
      const expected = rows.map((row) => Object.values(expressions).map((compute) => String(compute(...row))));
      assert.deepEqual(await frame.toStrings(), expected, `${timestamp.name} up to ${ceiling}`);
    }
  }
});

test("nanosecond timestamps reach both ends of their range, and no further", async () => {
  const [context] = sessions();
  const timestamp = exactType("Timestamp(ns)");
  for (const [end, toward, back] of [[timestamp.max, "+", -1n], [timestamp.min, "-", 1n]]) {
    await createTable(context, [timestamp], [[end + back], [0n]]);
    for (const step of ["INTERVAL '? ns'", "arrow_cast(?, 'Duration(ns)')"]) {
      const moved = (count) =>
        cellsOf(context, `SELECT CAST(a ${toward} ${step.replace("?", count)} AS BIGINT) FROM t`);
      assert.deepEqual(await moved(1), [String(end), String(-back)]);
      await assert.rejects(moved(2), /overflows Timestamp\(ns\)/);
    }
  }
});
