// A table over a store of a program's own, which can look a row up by its key.
import { type Filter, type FilterSupport, type ScanRequest, SessionContext, type TableProvider } from "../mod.ts";

interface Silo {
  id: number;
  grain: string;
}

class SiloTable implements TableProvider {
  readonly schema = { id: "BIGINT", grain: "TEXT" };
  readonly #silos: Map<number, Silo> = new Map();

  supportsFilter(filter: Filter): FilterSupport {
    return filter.kind === "compare" && filter.column === "id" && filter.operator === "=" ? "exact" : "unsupported";
  }

  statistics(): { rowCount: number } {
    return { rowCount: this.#silos.size };
  }

  scan({ columns, filters, limit }: ScanRequest): Silo[] {
    console.log("scan", { columns, filters, limit });
    const [id, ...otherIds] = filters.flatMap((filter) => filter.kind === "compare" ? [filter.value] : []);
    if (id === undefined) return [...this.#silos.values()].slice(0, limit);
    const silo = this.#silos.get(id);
    return silo && otherIds.every((other) => other === id) ? [silo] : [];
  }

  async insert(rows: AsyncIterable<Silo>, { overwrite }: { overwrite: boolean }): Promise<void> {
    // Nothing changes until all the rows have come, so a statement that fails leaves no trace.
    const added = [];
    for await (const row of rows) added.push(row);
    if (overwrite) this.#silos.clear();
    for (const silo of added) this.#silos.set(silo.id, silo);
  }
}

const ctx = new SessionContext();
ctx.registerTable("silos", new SiloTable());
await ctx.sql("INSERT INTO silos VALUES (1, 'rye'), (2, 'spelt'), (3, 'oats')");
console.log(await ctx.query("SELECT grain FROM silos WHERE id = 2"));
console.log(await ctx.query("SELECT grain FROM silos LIMIT 1"));

// Any iterable of rows is a table too, even one without end.
async function* readings(): AsyncGenerator<{ silo: number; celsius: number }> {
  for (let n = 0;; n++) yield { silo: 1 + n % 3, celsius: 15 + n };
}
ctx.registerTable("readings", { schema: { silo: "BIGINT", celsius: "DOUBLE" }, scan: readings });
console.log(await ctx.query("SELECT * FROM readings WHERE celsius > 30 LIMIT 2"));
