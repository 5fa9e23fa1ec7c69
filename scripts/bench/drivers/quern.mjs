// Quern, through its public API.
import { sampleOfObjects } from "./objects.mjs";

const REGISTER = {
  parquet: "registerParquet",
  partitions: "registerParquet",
  csv: "registerCsv",
  json: "registerJson",
};
const SPELLINGS = { zstd: "OPTIONS (compression 'zstd(3)')", approximate_percentile: "approx_percentile_cont" };

/** Reads a result that is too large to keep, and returns its first row of every `every`, and its last, by place. */
async function sample(frame, { every, columns }) {
  const rows = [];
  let seen = 0;
  let last;
  for await (const batch of frame) {
    const rowAt = (index) =>
      [
        seen + index + 1,
        ...columns.map((name) => batch.getChild(name).get(index)),
      ].map(String);
    for (
      let index = (every - seen % every) % every;
      index < batch.numRows;
      index += every
    ) rows.push(rowAt(index));
    if (batch.numRows > 0) last = rowAt(batch.numRows - 1);
    seen += batch.numRows;
  }
  return seen % every === 1 ? rows : [...rows, last];
}

/** @returns {Promise<import("../child.mjs").Driver>} */
export async function open({
  entryPoint,
  tables,
  inMemory,
  threads,
  memoryLimit,
  asObjects,
  settings = {},
}) {
  const { SessionContext } = await import(entryPoint);
  const ctx = new SessionContext({ targetPartitions: threads, memoryLimit });
  for (const [name, value] of Object.entries(settings)) {
    await ctx.sql(`SET ${name} = ${value}`);
  }
  for (const { name, format, path } of tables) {
    const fileTable = inMemory ? `${name}_file` : name;
    await ctx[REGISTER[format]](fileTable, path);
    if (inMemory) {
      await ctx.sql(`CREATE TABLE ${name} AS SELECT * FROM ${fileTable}`);
    }
  }
  if (asObjects) {
    return { execute: async ({ sql }) => (await ctx.sql(sql)).toArray(), answer: (_, rows) => sampleOfObjects(rows) };
  }
  return {
    spellings: SPELLINGS,
    async execute({ sql, sampling }) {
      const frame = await ctx.sql(sql);
      return sampling ? sample(frame, sampling) : frame.collect();
    },
    answer: ({ sampling }, result) => sampling || result.length === 0 ? result : ctx.fromArrow(result).toStrings(),
  };
}
