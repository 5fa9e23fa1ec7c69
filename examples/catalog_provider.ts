// A catalog whose tables are opened only when a query names them.
import { type CatalogProvider, type SchemaProvider, SessionContext } from "../mod.ts";

const ctx = new SessionContext();
const FILES = new Map([["orders", "./data/orders.csv"], ["flours", "./data/flours.jsonl"]]);

const mill: SchemaProvider = {
  tableNames: () => [...FILES.keys()],
  table(name) {
    const file = FILES.get(name);
    if (file === undefined) return undefined;
    const url = new URL(file, import.meta.url);
    return file.endsWith(".csv") ? ctx.readCsv(url) : ctx.readJson(url);
  },
};

const archive: CatalogProvider = {
  schemaNames: () => ["mill"],
  schema: (name) => name === "mill" ? mill : undefined,
};

ctx.registerCatalog("archive", archive);
await (await ctx.sql("SELECT table_name FROM information_schema.tables WHERE table_schema = 'mill'")).show();
await (await ctx.sql("SELECT count(*) FROM archive.mill.orders")).show();
