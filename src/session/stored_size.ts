// What statements have left in a context. It outlasts every query, so it is bounded apart from the queries' memory.
import { MemoryTable } from "../catalog/memory/memory_table.ts";
import { MemoryCatalog, MemorySchema } from "../catalog/memory_catalog.ts";
import { QuernError } from "../common/errors.ts";
import { MAX_VALUE_BYTES } from "../common/meter.ts";
import { formatBytes } from "../exec/memory/pool.ts";
import { planWeight } from "../plan/builder/size.ts";
import type { Table } from "../plan/catalog.ts";
import { nodesOf } from "../plan/copy_plan.ts";
import type { Plan } from "../plan/plan.ts";
import type { TableSource } from "../plan/table_source.ts";
import type { Session } from "./session.ts";

/** Roughly what a definition takes: for itself, for each character of its SQL and for each unit of a plan's weight. */
const ENTRY_BYTES = 1024;
const CHARACTER_BYTES = 16;
const WEIGHT_BYTES = 64;

/** What one name in a schema keeps alive. */
interface Footprint {
  readonly definitionBytes: number;
  /** A view keeps its tables even after they are dropped. */
  readonly tables: readonly MemoryTable[];
}

const footprints = new WeakMap<object, Footprint>();

/** Refuses to add to a context that is full. One statement is bounded by itself, so the excess is too. */
export function checkRoomToStore({ catalogs, prepared, macros, storageLimit }: Session): void {
  const tables = new Set<MemoryTable>();
  let definitionBytes = 0;
  for (const [name, { sql }] of prepared) definitionBytes += textBytes(name) + textBytes(sql);
  for (const macro of macros.values()) {
    definitionBytes += textBytes(macro.definition);
    for (const table of macro.tables.values()) {
      const sources = "source" in table ? [table.source] : sourcesOf(table.plan);
      for (const source of sources) if (source instanceof MemoryTable) tables.add(source);
    }
  }
  for (const catalogName of catalogs.names()) {
    const catalog = catalogs.find(catalogName);
    definitionBytes += textBytes(catalogName);
    // A user's own catalogs keep their tables as they see fit.
    for (const schemaName of catalog instanceof MemoryCatalog ? catalog.schemaNames() : []) {
      const schema = catalog!.schema(schemaName);
      definitionBytes += textBytes(schemaName);
      for (const name of schema instanceof MemorySchema ? schema.tableNames() : []) {
        const footprint = footprintOf(schema!.table(name) as Table);
        definitionBytes += name.length + footprint.definitionBytes;
        for (const table of footprint.tables) tables.add(table);
      }
    }
  }
  let rowBytes = 0;
  for (const table of tables) rowBytes += table.byteSize();
  if (rowBytes > storageLimit) throw full("The tables in memory", storageLimit, "memoryLimit");
  if (definitionBytes > MAX_VALUE_BYTES) throw full("The definitions of tables, views and statements", MAX_VALUE_BYTES);
}

function textBytes(text: string = ""): number {
  return ENTRY_BYTES + CHARACTER_BYTES * text.length;
}

function footprintOf(entry: Table): Footprint {
  if (!footprints.has(entry)) footprints.set(entry, measure(entry));
  return footprints.get(entry)!;
}

/** An entry that the program put in the schema itself may be neither kind, and counts for little. */
function measure(entry: Table): Footprint {
  const plan = entry.kind === "view" ? entry.plan : undefined;
  const sources = entry.kind === "table" ? [entry.source] : plan ? sourcesOf(plan) : [];
  const weight = plan ? planWeight(plan) : sources[0]?.fields.length ?? 0;
  return {
    definitionBytes: textBytes(entry.definition) + WEIGHT_BYTES * weight,
    tables: sources.filter((source) => source instanceof MemoryTable),
  };
}

function sourcesOf(plan: Plan): TableSource[] {
  return nodesOf(plan).flatMap((node) => node.kind === "scan" ? [node.source] : []);
}

function full(subject: string, limit: number, option?: string): QuernError {
  return new QuernError("resources", `${subject} already take more than ${formatBytes(limit)}`, {
    option,
    hint: "Drop what is no longer needed.",
  });
}
