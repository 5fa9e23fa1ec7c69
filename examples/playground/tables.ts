// The list of tables, and the files that are added to it.
import type { SessionContext } from "../../mod.ts";
import { byId, element } from "./dom.ts";

/** The tables that are shown, as JSON. */
let listed = "";

/** Makes a table of a file, under a free name that needs no quotes, and gives that name. */
export async function addFile(ctx: SessionContext, file: File): Promise<string> {
  const stem = file.name.split(".")[0].toLowerCase().replace(/\W+/g, "_").replace(/^(?=\d|$)/, "t_");
  let name = stem;
  for (let copy = 2; ctx.tableExists(quoted(name)); copy++) name = `${stem}_${copy}`;
  await ctx.registerListingTable(quoted(name), file);
  return name;
}

/** A query for all of a table, so that a summary or a download is of all of it too. */
export function previewOf(table: string): string {
  return `SELECT *\nFROM ${quoted(table)}`;
}

/** Lists the tables and their columns. Clicking a table's name calls `onPick`. */
export async function showTables(ctx: SessionContext, onPick: (table: string) => void): Promise<void> {
  const tables = await ctx.query<{ name: string; columns: { name: string; type: string }[] }>(`
    SELECT table_name AS name, array_agg({name: column_name, type: data_type} ORDER BY ordinal_position) AS columns
    FROM information_schema.columns
    WHERE table_schema = 'public'
    GROUP BY table_name
    ORDER BY table_name
  `);
  // Drawing the same list again would take the keyboard's focus from it.
  if (JSON.stringify(tables) === listed) return;
  listed = JSON.stringify(tables);
  const cards = tables.map(({ name, columns }) => {
    const heading = element("button", { type: "button", title: "Show its first rows" }, [name]);
    heading.addEventListener("click", () => onPick(name));
    const entries = columns.flatMap(({ name, type }) => [
      element("dt", { title: name }, [name]),
      element("dd", { title: type }, [type]),
    ]);
    return element("article", {}, [heading, element("dl", {}, entries)]);
  });
  byId("tables").replaceChildren(element("div", {}, cards));
}

function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
