// Seeded columns of whole numbers that crowd around the places where a layout or a type ends.
import { SessionContext } from "../../../mod.ts";
import { formatDecimal } from "../../../src/types/decimal.ts";
import { exact } from "../../../src/types/value.ts";

/** A type by its Arrow name, with the range and the scale of its unscaled values. */
export function exactType(name) {
  const [, precision, scale] = /^Decimal\d+\((\d+), (\d+)\)$/.exec(name) ?? [];
  if (precision) {
    return { name, scale: Number(scale), min: 1n - 10n ** BigInt(precision), max: 10n ** BigInt(precision) - 1n };
  }
  const bits = BigInt(/Int(\d+)/.exec(name)?.[1] ?? 64);
  const min = name.startsWith("U") ? 0n : -(1n << (bits - 1n));
  return { name, scale: 0, min, max: min + (1n << bits) - 1n };
}

export const fits = (value, type) => value >= type.min && value <= type.max;
export const textOf = (value, type) => value === null ? null : formatDecimal(exact(value), type.scale);

/** The greatest magnitude in a column. They give vectors of each layout, and products on both sides of each proof. */
export const CEILINGS = [100n, 2n ** 26n, 2n ** 31n - 1n, 2n ** 52n, 2n ** 53n - 1n, 2n ** 63n, 10n ** 76n];

const EDGES = [
  0n,
  2n ** 7n,
  2n ** 31n,
  2n ** 32n,
  94_906_266n,
  3_037_000_500n,
  2n ** 52n,
  2n ** 53n,
  2n ** 62n,
  2n ** 63n,
];

export function randomValue(dice, type, ceiling) {
  const max = type.max < ceiling ? type.max : ceiling;
  const edges = [max, max / 2n, ...EDGES.filter((edge) => edge <= max)];
  const digits = Array.from({ length: dice.between(1, String(max).length) }, () => dice.between(0, 9)).join("");
  const size = dice.chance(0.6) ? dice.pick(edges) + BigInt(dice.between(-2, 2)) : BigInt(digits);
  const value = dice.chance(0.5) ? -size : size;
  return fits(value, type) && size <= ceiling ? value : randomValue(dice, type, ceiling);
}

const quoted = (value, type) => value === null ? "NULL" : `'${textOf(value, type)}'`;

/** Casts the text of a value; for a timestamp or duration that is its ticks. */
function castOf(text, { name }) {
  return `arrow_cast(${/Int|Decimal/.test(name) ? text : `arrow_cast(${text}, 'Int64')`}, '${name}')`;
}

export const literalOf = (value, type) => castOf(quoted(value, type), type);

/** Sessions with and without generated loops. */
export function sessions(settings = {}) {
  return [true, false].map((generate) =>
    new SessionContext({ targetPartitions: 1, settings: { ...settings, "execution.code_generation": generate } })
  );
}

/** Makes the table `t`, with columns `a`, `b` and so on. */
export async function createTable(context, types, rows) {
  const values = rows.map((row) => `(${row.map((value, i) => quoted(value, types[i]))})`);
  const columns = types.map((type, i) => `${castOf(`column${i + 1}`, type)} AS ${"abc"[i]}`);
  await context.sql(`CREATE OR REPLACE TABLE t AS SELECT ${columns} FROM (VALUES ${values})`);
}

/** The first cell of each row. */
export async function cellsOf(context, sql) {
  return (await (await context.sql(sql)).toStrings()).map(([cell]) => cell);
}
