// Where a row comes from, and what is running the query.
import { QuernError } from "../../common/errors.ts";
import { VERSION } from "../../common/version.ts";
import { type DataType, Int64, Utf8 } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";

export const version: ScalarFunction = defineScalar({
  name: "version",
  doc: "Gives the name and version of the engine.",
  examples: [{ sql: "starts_with(version(), 'Quern ')", result: "true" }],
  signature: { args: {}, returns: Utf8 },
  call: () => `Quern ${VERSION}`,
});

export const currentDatabase: ScalarFunction = defineScalar({
  name: "current_database",
  aliases: ["current_catalog"],
  doc: "Gives the catalog of a table whose name does not give one.",
  examples: [{ sql: "current_database()", result: "datafusion" }],
  signature: { args: {}, returns: Utf8 },
  expand: (_, { literal, settings }) => literal(settings["catalog.default_catalog"], Utf8),
});

export const currentSchema: ScalarFunction = defineScalar({
  name: "current_schema",
  doc: "Gives the schema of a table whose name does not give one.",
  examples: [{ sql: "current_schema()", result: "public" }],
  signature: { args: {}, returns: Utf8 },
  expand: (_, { literal, settings }) => literal(settings["catalog.default_schema"], Utf8),
});

/** A scan of files answers these with a column of its own, so a call that is still there to be run has no file. */
function defineFileProperty(name: string, returns: DataType, doc: string): ScalarFunction {
  return defineScalar({
    name,
    doc,
    examples: [],
    volatility: "volatile",
    signature: { args: {}, returns },
    call() {
      throw new QuernError("plan", `${name}() needs a table over files`);
    },
  });
}

export const inputFileName: ScalarFunction = defineFileProperty(
  "input_file_name",
  Utf8,
  "Gives the path of the file that a row was read from, as in `SELECT input_file_name() FROM 'logs/*.csv'`.",
);

export const fileRowIndex: ScalarFunction = defineFileProperty(
  "file_row_index",
  Int64,
  "Gives the position of a row in its file, from 0, as in `SELECT file_row_index() FROM 'sales.parquet'`.",
);
