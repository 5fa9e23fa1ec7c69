import assert from "node:assert/strict";
import { test } from "node:test";
import { NEEDS_DUCKDB } from "../support/duckdb.ts";
import { differencesOnFiles } from "./compare_files.ts";

test("random queries over files have DuckDB's answers", { ...NEEDS_DUCKDB, timeout: 120_000 }, async () => {
  for await (const difference of differencesOnFiles(0, 50)) assert.fail(difference);
});
