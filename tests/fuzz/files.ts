// Mutants of small files, which the engine writes itself, read through SQL.
import { MemoryFileSystem, SessionContext } from "../../mod.ts";
import { below, pick, type Random } from "../support/sample_values.ts";
import { cappedContext, type Trial } from "./trial.ts";

const MUTANTS_PER_FILE = 50;

/** Long enough for the sound file on a busy machine. */
export const TIMEOUT_MS = 20_000;

const FLAT_COLUMNS = [
  "nullif(v % 3 = 0, v = 4)",
  "v::TINYINT",
  "v * 100000000000000",
  "nullif(v, 7) / 8.0",
  "(v * 1.25)::DECIMAL(9, 2)",
  "(v * 1e20)::DECIMAL(30, 4)",
  "DATE '2020-02-27' + v::INT",
  "to_timestamp(v * 40000000)",
  "'é \"a\",' || chr(10) || v",
  "nullif('key ' || (v % 3), 'key 1')",
  "arrow_cast('key ' || (v % 4), 'Dictionary(Int32, Utf8)')",
];
const NESTED_COLUMNS = ["range(v % 4)", "{a: v, b: [v::TEXT, NULL]}", "[{a: nullif(v, 2)}]", "[[v], [], NULL]"];
const BINARY_COLUMNS = ["decode(md5(v::TEXT), 'hex')", "map(['k' || v], [v])"];

/** How each format is written: the ending of the name, and the options of `COPY`. */
const LAYOUTS: Record<string, [ending: string, options?: string][]> = {
  csv: [["csv"], ["csv"], ["csv", "delimiter ';'"], ["csv.gz"], ["csv.zst"], ["csv.bz2"]],
  json: [["json"], ["json"], ["json", "newline_delimited false"], ["json.gz"], ["json.xz"]],
  parquet: [
    ["parquet", "compression uncompressed"],
    ["parquet", "compression uncompressed, dictionary_enabled false, writer_version '2.0'"],
    ["parquet", "compression uncompressed, max_row_group_size 16, bloom_filter_on_write true"],
    ["parquet", "compression uncompressed, data_page_row_count_limit 8"],
    ["parquet", "compression snappy"],
    ["parquet", "compression 'zstd(1)'"],
    ["parquet", "compression lz4_raw"],
  ],
  arrow: [["arrow"], ["arrow", "stream true"], ["arrow", "compression lz4"], ["arrow", "compression zstd"]],
  avro: [["avro", "codec 'null'"], ["avro", "codec 'null'"], ["avro", "codec snappy"], ["avro", "codec deflate"]],
};

const QUERIES = ["SELECT * FROM $", "SELECT * FROM $", "SELECT * FROM $ WHERE v IN (2, 29)", "SELECT count(*) FROM $"];

/** Bytes that mean something to a parser. */
const TELLING_BYTES = [0, 1, 0x7f, 0x80, 0xff, ...new TextEncoder().encode('",;:\t\r\n\\ .-09eu[]{}')];

export async function* fileTrials(format: string, random: Random): AsyncGenerator<Trial> {
  const files = new MemoryFileSystem();
  const isText = format === "csv" || format === "json";
  const columns = [FLAT_COLUMNS, format === "csv" ? [] : NESTED_COLUMNS, isText ? [] : BINARY_COLUMNS].flat();
  while (true) {
    const [ending, options] = pick(random, LAYOUTS[format]);
    const path = `mem://sample.${ending}`;
    const rows = `SELECT v, ${pick(random, columns)} AS a, ${pick(random, columns)} AS b FROM range(30) t(v)`;
    const writer = new SessionContext({ targetPartitions: 1 });
    const reader = cappedContext(TIMEOUT_MS, pick(random, [7, 8192]));
    for (const ctx of [writer, reader]) ctx.registerFileSystem("mem://", files);
    await writer.sql(`COPY (${rows}) TO '${path}' ${options ? `OPTIONS (${options})` : ""}`);
    const original = (await files.get(path))!;
    // This table keeps the types of the sound file, where a query of the path finds them anew.
    await reader.sql(`CREATE EXTERNAL TABLE typed STORED AS ${format} LOCATION '${path}'`);

    for (let i = 0; i < MUTANTS_PER_FILE; i++) {
      const bytes = mutate(random, original, isText);
      const query = pick(random, QUERIES).replace("$", pick(random, ["typed", `'${path}'`]));
      files.set(path, bytes);
      yield {
        run: async () => await (await reader.sql(query)).toStrings(),
        describe: () => `${query}, where ${path} is ${btoa(String.fromCharCode(...bytes.subarray(0, 8192)))}`,
      };
    }
  }
}

/** A binary file mostly keeps its length, or else few mutants would get past its first offset. */
export function mutate(random: Random, original: Uint8Array, isText: boolean): Uint8Array {
  let bytes = [...original];
  for (let edits = 1 + below(random, 3); edits > 0; edits--) {
    const at = below(random, bytes.length);
    const inPlace = [
      () => bytes[at] ^= 1 << below(random, 8),
      () => bytes[at] = below(random, 256),
      () => bytes[at] = pick(random, TELLING_BYTES),
      () => bytes.fill(0xff, at, at + 4),
      () => bytes.copyWithin(at, at + 1, at + 1 + below(random, 30)),
    ];
    const moving = [
      () => bytes.splice(at, 0, pick(random, TELLING_BYTES)),
      () => bytes.splice(at, 1 + below(random, 6)),
      () => bytes.splice(at, 0, ...bytes.slice(below(random, at + 1), at).slice(0, 40)),
      () => bytes = bytes.slice(0, at),
    ];
    pick(random, random() < (isText ? 0.5 : 0.05) ? moving : inPlace)();
  }
  return Uint8Array.from(bytes);
}
