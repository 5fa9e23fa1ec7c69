import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import * as t from "../../../src/types/data_type.ts";
import { formatDecimal } from "../../../src/types/decimal.ts";
import { typeName } from "../../../src/types/type_name.ts";
import { exact } from "../../../src/types/value.ts";
import { connectDuckDb, NEEDS_DUCKDB } from "../../support/duckdb.ts";
import { SAMPLE_TYPES, sampleValues } from "../../support/sample_values.ts";
import { readText, seeded, writeText } from "./support.ts";

const ROWS = 60;
const AWKWARD = [
  "",
  " ",
  'a "b"',
  "c,d",
  "e\nf",
  "g\r\nh",
  "\\",
  "\\N",
  "NULL",
  "null",
  "#",
  "\t",
  "'",
  "{}",
  "\u2028😀",
];
const TICKS_PER_DAY = { s: 86_400n, ms: 86_400_000n, us: 86_400_000_000n, ns: 86_400_000_000_000n };

/** The shared samples, but with awkward text, and with instants that a calendar has. */
function valuesFor(random, type) {
  const day = () => random.below(200_000) - 100_000;
  const within = (unit) => BigInt(Math.floor(random.next() * Number(TICKS_PER_DAY[unit])));
  const replacements = {
    string: () => random.pick(AWKWARD),
    date: () => day() * (type.bits === 64 ? 86_400_000 : 1),
    timestamp: () => exact(BigInt(type.zone ? Math.abs(day()) : day()) * TICKS_PER_DAY[type.unit] + within(type.unit)),
    duration: () => exact(BigInt(day()) * TICKS_PER_DAY[type.unit] + within(type.unit)),
    time: () => exact(within(type.unit)),
  };
  return sampleValues(random.next, type, ROWS).map((value) =>
    value !== null && type.kind in replacements ? replacements[type.kind]() : value
  );
}

function tableOf(random, type) {
  const fields = [t.field("id", t.Int32), t.field("v", type)];
  return { fields, rows: valuesFor(random, type).map((value, id) => [id, value]) };
}

test("every type but a union is read back as it was written", async () => {
  const random = seeded(11);
  for (const type of SAMPLE_TYPES.filter(({ kind }) => kind !== "union")) {
    const { fields, rows } = tableOf(random, type);
    for (const [format, options] of [["csv", { quotedNulls: false }], ["json", {}]]) {
      const table = await readText(format, await writeText(format, fields, rows), options, { declared: fields });
      assert.deepEqual(table.rows, rows, `${format} ${typeName(type)}`);
    }
  }
});

/** The type in DuckDB that holds every value of ours, if it has one. */
function duckType(logicalType) {
  const type = t.valueType(logicalType);
  switch (type.kind) {
    case "null":
    case "string":
    case "binary":
    case "fixedBinary":
      return "VARCHAR";
    case "boolean":
      return "BOOLEAN";
    case "int":
      return "HUGEINT";
    case "float":
      return { 32: "FLOAT", 64: "DOUBLE" }[type.bits];
    case "decimal":
      return type.precision <= 38 ? `DECIMAL(${type.precision}, ${type.scale})` : undefined;
    case "date":
      return "DATE";
    case "time":
      return type.unit === "ns" ? "TIME_NS" : "TIME";
    case "timestamp":
      if (type.zone !== null) return "TIMESTAMPTZ";
      return type.unit === "ns" ? "TIMESTAMP_NS" : "TIMESTAMP";
    case "duration":
    case "interval":
      return type.unit === "ns" || type.unit === "monthDayNano" ? undefined : "INTERVAL";
    case "list":
      return `${duckType(type.item.type)}[]`;
    case "struct":
      return `STRUCT(${type.fields.map((member) => `"${member.name}" ${duckType(member.type)}`)})`;
    case "map":
      return `MAP(${t.memberTypes(type.entries.type).map(duckType)})`;
  }
}

/** A SQL expression for a value that owes nothing to the text formats. */
function duckLiteral(value, logicalType) {
  const type = t.valueType(logicalType);
  const cast = (sql) => `CAST(${sql} AS ${duckType(type)})`;
  const micros = () => BigInt(value) * TICKS_PER_DAY.us / TICKS_PER_DAY[type.unit];
  if (value === null) return cast("NULL");
  switch (type.kind) {
    case "string":
      return `'${value.replaceAll("'", "''")}'`;
    case "binary":
    case "fixedBinary":
      return `lower(hex('${Array.from(value, (byte) => `\\x${(256 + byte).toString(16).slice(1)}`).join("")}'::BLOB))`;
    case "decimal":
      return cast(`'${formatDecimal(value, type.scale)}'`);
    case "date":
      return `DATE '1970-01-01' + ${type.bits === 64 ? value / 86_400_000 : value}`;
    case "time":
      return cast(type.unit === "ns" ? `make_timestamp_ns(${value})` : `make_timestamp(${micros()})`);
    case "timestamp":
      if (type.zone !== null) return `make_timestamptz(${micros()})`;
      return type.unit === "ns" ? `make_timestamp_ns(${value})` : `make_timestamp(${micros()})`;
    case "duration":
      return `to_microseconds(${micros()})`;
    case "interval":
      return `to_months(${value[0]}) + to_days(${value[1]}) + to_microseconds(${BigInt(value[2]) / 1000n})`;
    case "list":
      return cast(`[${value.map((item) => duckLiteral(item, type.item.type))}]`);
    case "struct":
      return `{${type.fields.map((member, i) => `'${member.name}': ${duckLiteral(value[i], member.type)}`)}}`;
    case "map": {
      const members = t.memberTypes(type.entries.type);
      return cast(`map(${members.map((member, i) => `[${value.map((entry) => duckLiteral(entry[i], member))}]`)})`);
    }
    default:
      return cast(`'${value}'`);
  }
}

test("DuckDB reads back exactly what was written", NEEDS_DUCKDB, async () => {
  const random = seeded(12);
  const folder = mkdtempSync(join(tmpdir(), "quern-"));
  const connection = await connectDuckDb();
  try {
    for (const type of SAMPLE_TYPES.filter(duckType)) {
      const { fields, rows } = tableOf(random, type);
      // DuckDB refuses a map with a repeated key.
      if (type.kind === "map") { for (const row of rows) row[1] &&= [...new Map(row[1])]; }
      const isNested = ["list", "struct", "map"].includes(t.valueType(type).kind);
      const columns = (stored) => `columns = {id: 'INTEGER', v: '${stored}'}`;
      const csvColumns = columns(isNested ? "JSON" : duckType(type));
      const readers = {
        csv: (path) =>
          `read_csv('${path}', auto_detect = false, header = true, allow_quoted_nulls = false, ${csvColumns})`,
        json: (path) => `read_json('${path}', ${columns(duckType(type))})`,
      };
      const expected = `VALUES ${rows.map(([id, value]) => `(${id}, ${duckLiteral(value, type)})`)}`;
      for (const [format, reader] of Object.entries(readers)) {
        const [compression, ending] = random.pick([["uncompressed", ""], ["gzip", ".gz"], ["zstd", ".zst"]]);
        const path = join(folder, `table.${format}${ending}`);
        // DuckDB takes a JSON number with a fraction through a double.
        const decimalsAsStrings = format === "json" && type.precision > 15 && type.scale > 0 ? true : undefined;
        writeFileSync(path, await writeText(format, fields, rows, { compression, decimalsAsStrings }));
        const result = await connection.runAndReadAll(
          `SELECT v::VARCHAR, wanted::VARCHAR FROM (${expected}) e(id, wanted) FULL JOIN ${reader(path)} r USING (id)
           WHERE r.id IS NULL OR CAST(v AS ${duckType(type)}) IS DISTINCT FROM wanted LIMIT 3`,
        );
        assert.deepEqual(result.getRows(), [], `${format} ${typeName(type)}`);
      }
    }
  } finally {
    connection.closeSync();
    rmSync(folder, { recursive: true });
  }
});
