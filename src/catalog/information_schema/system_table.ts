// Tables whose rows are worked out whenever they are read.
import type { Settings } from "../../common/settings.ts";
import type { TableFunction } from "../../functions/function.ts";
import type { FunctionRegistry } from "../../functions/registry.ts";
import type { FullName, Table } from "../../plan/catalog.ts";
import type { Namespace } from "../../plan/command.ts";
import type { Scan, ScanRequest, TableSource } from "../../plan/table_source.ts";
import { type DataType, type Field, field, Utf8 } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { vectorOf } from "../../vector/values.ts";

/** A function that is in no registry, such as a macro. */
export interface ListedFunction extends Pick<TableFunction, "name" | "aliases" | "doc" | "forms"> {
  readonly kind: "scalar" | "table";
  readonly returns?: DataType;
}

/** What a session holds, as `information_schema` reads it. */
export interface Inventory {
  readonly settings: Settings;
  readonly functions: FunctionRegistry;
  /** They hide any registered functions of their names and kinds. */
  readonly otherFunctions: readonly ListedFunction[];
  catalogNames(): readonly string[];
  schemas(): readonly Required<Namespace>[];
  tables(): Promise<readonly { readonly name: FullName; readonly table: Table }[]>;
}

/** The definition of one such table. */
export interface SystemTable {
  readonly fields: readonly Field[];
  rows(inventory: Inventory): Value[][] | Promise<Value[][]>;
}

/** Fields of text. A name that ends with `?` may be NULL. */
export function textFields(...names: string[]): Field[] {
  return names.map((name) => field(name.replace("?", ""), Utf8, name.endsWith("?")));
}

/** A source that asks for its rows at each scan. */
export function computedSource(
  fields: readonly Field[],
  rowsOf: (request: ScanRequest) => readonly Value[][] | Promise<readonly Value[][]>,
): TableSource {
  return {
    fields,
    statistics: () => ({}),
    async scan(request: ScanRequest): Promise<Scan> {
      const rows = await rowsOf(request);
      const columns = request.projection.map((i) => vectorOf(fields[i].type, rows.map((row) => row[i])));
      return { kind: "batches", batches: rows.length === 0 ? [] : [{ length: rows.length, columns }] };
    },
  };
}
