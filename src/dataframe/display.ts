// Frames for people to look at: in a console, and in a notebook.
import { mapRows, type Pausing } from "../common/pausing.ts";
import { inertText } from "../common/terminal_text.ts";
import { type Field, isNumeric } from "../types/data_type.ts";
import { typeName } from "../types/type_name.ts";
import type { TextRow } from "../values/text_table.ts";

/** How many rows a notebook shows. */
export const PREVIEW_ROWS = 20;

/** The names and types of the columns, which is all that is known without running the query. */
export function outline(fields: readonly Field[]): string {
  const keyOf = (name: string): string => /^[a-z_]\w*$/i.test(name) ? name : JSON.stringify(name);
  const columns = fields.map(({ name, type }) => inertText(`${keyOf(name)}: ${typeName(type)}`));
  const line = `DataFrame { ${columns.join(", ")} }`;
  return line.length <= 80 ? line : `DataFrame {\n  ${columns.join(",\n  ")}\n}`;
}

/** A table in which every name and cell is text, whatever it holds. */
export function* htmlTable(fields: readonly Field[], rows: readonly TextRow[]): Pausing<string> {
  const headings = fields.map(({ name, type }) => `<th title="${escaped(typeName(type))}">${escaped(name)}</th>`);
  const openings = fields.map(({ type }) => `<td style="text-align:${isNumeric(type) ? "right" : "left"}">`);
  const body = yield* mapRows(rows, (row) => {
    const cells = row.map((cell, i) => `${openings[i]}${cell === null ? "<i>NULL</i>" : escaped(cell)}</td>`);
    return `<tr>${cells.join("")}</tr>`;
  });
  return ["<table>", `<thead><tr>${headings.join("")}</tr></thead>`, "<tbody>", ...body, "</tbody>", "</table>"].join(
    "\n",
  );
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
