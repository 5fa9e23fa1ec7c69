// What `--summarize` prints.
import { inertText } from "../common/terminal_text.ts";
import { quoteName } from "../sql/parser/keywords.ts";
import { quotedString } from "../sql/unparser/fragment.ts";
import { drawRow, drawRule, type Grid } from "../values/text_table.ts";
import { type Bar, type ColumnSummary, summarizeColumns } from "./column_summaries.ts";
import { lineWidth } from "./output/print_result.ts";
import { layOut } from "./output/table_layout.ts";
import { counted, cut, widest } from "./output/text.ts";
import type { Shell } from "./shell.ts";

const HEADINGS = ["column", "type", "min", "max", "nulls", "histogram"];

/** For each heading, how far its column may be narrowed. */
const LEAST_WIDTHS = [10, 6, 6, 6, 7, 10];

/** The least and greatest text can be of any length, and their starts tell enough. */
const MAX_WIDTH = 40;

/** The first is for a count of none. */
const LEVELS = " ▁▂▃▄▅▆▇█";

/** Tables come one after another, under their names. Any other format has one result for all of them. */
export async function printSummaries(shell: Shell, tables: readonly string[], signal: AbortSignal): Promise<void> {
  const query = (sql: string) => shell.textRows(sql, signal);
  const rows: string[] = [];
  for (const [i, table] of tables.entries()) {
    const columns = await summarizeColumns(quoteName(table), query);
    if (shell.print.format !== "table") {
      rows.push(...columns.map((column) => valuesRow(table, column)));
      continue;
    }
    const size = `${counted(columns[0].rows, "row")}, ${counted(columns.length, "column")}`;
    const title = `${shell.paint("strong", inertText(table))}: ${size}`;
    await shell.terminal.output.write(`${i > 0 ? "\n" : ""}${title}\n${drawSummary(shell, columns)}\n`);
  }
  if (rows.length === 0) return;
  const names = "table_name, column_name, column_type, min, max, null_percentage, histogram";
  await shell.query(`SELECT * FROM (VALUES ${rows}) AS summary(${names})`, signal, "listing");
}

function valuesRow(table: string, { name, type, min, max, nullPercentage, histogram }: ColumnSummary): string {
  const text = (value: string | null): string => value === null ? "NULL" : quotedString(value).text;
  const share = `CAST(${nullPercentage} AS DOUBLE)`;
  return `(${[table, name, type, min, max].map(text)}, ${share}, ${text(sparkline(histogram))})`;
}

function drawSummary({ terminal, print, paint }: Shell, columns: readonly ColumnSummary[]): string {
  const rows = columns.map(({ name, type, min, max, nullPercentage, histogram }) => {
    const nulls = nullPercentage === null ? "" : `${nullPercentage}%`;
    return [name, type, min ?? "", max ?? "", nulls, sparkline(histogram)].map((text) => inertText(text));
  });
  const needs = HEADINGS.map((heading, i) => {
    const natural = Math.min(MAX_WIDTH, widest([heading, ...rows.map((row) => row[i])]));
    return { natural, least: Math.min(natural, LEAST_WIDTHS[i]) };
  });
  const slots = layOut(needs, lineWidth(terminal.output, print));
  const headings = slots.map(({ position }) => position === undefined ? undefined : HEADINGS[position]);
  const grid: Grid = {
    widths: slots.map(({ width }) => width),
    alignsRight: headings.map((heading) => heading === "nulls"),
    paintFrame: (text) => paint("faint", text),
  };
  const fitted = (row: readonly string[]): string[][] =>
    slots.map(({ position, width }) => [position === undefined ? "…" : cut(row[position], width)]);
  const paintCell = (text: string, i: number): string =>
    paint(headings[i] === "histogram" ? "accent" : undefined, text);
  const rule = drawRule(grid);
  const heading = drawRow(grid, fitted(HEADINGS), (text) => paint("strong", text));
  return [rule, heading, rule, ...rows.map((row) => drawRow(grid, fitted(row), paintCell)), rule].join("\n");
}

function sparkline(bars: readonly Bar[]): string {
  const tallest = Math.max(...bars.map(({ count }) => count));
  return bars.map(({ count }) => LEVELS[Math.ceil(count / tallest * (LEVELS.length - 1))]).join("");
}
