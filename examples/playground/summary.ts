// A card for each column of a result: its type, range, NULLs and histogram.
import type { DataFrame, RunOptions, SessionContext } from "../../mod.ts";
import { type Bar, type ColumnSummary, summarizeColumns } from "../../src/cli/column_summaries.ts";
import { byId, element } from "./dom.ts";

/** The result's name while it is summarized, in a schema that the list of tables leaves out. */
const SCHEMA = "playground";
const VIEW = `${SCHEMA}.result`;

/** How many of a column's commonest values fit on its card. */
const MAX_VALUES = 4;

export async function showSummary(ctx: SessionContext, frame: DataFrame, options: RunOptions): Promise<void> {
  await ctx.sql(`CREATE SCHEMA IF NOT EXISTS ${SCHEMA}`);
  ctx.deregisterTable(VIEW);
  ctx.registerTable(VIEW, frame);
  const columns = await summarizeColumns(VIEW, async (sql) => (await ctx.sql(sql)).toStrings(options));
  options.signal?.throwIfAborted();
  const caption = element("h2", {}, [`Rows in all: ${columns[0].rows.toLocaleString("en")}`]);
  byId("summary").replaceChildren(caption, ...columns.map(card));
}

function card({ name, type, min, max, distinct, nullPercentage, histogram }: ColumnSummary): HTMLElement {
  const facts = { Min: min, Max: max, Distinct: `≈ ${distinct.toLocaleString("en")}`, NULL: `${nullPercentage ?? 0}%` };
  const entries = Object.entries(facts).map(([term, text]) => {
    return element("div", {}, [element("dt", {}, [term]), element("dd", { title: text ?? "" }, [text ?? "–"])]);
  });
  return element("article", {}, [
    element("h3", { title: name }, [name]),
    element("p", { title: type }, [type]),
    histogram[0]?.value === undefined ? rangeBars(histogram) : valueBars(histogram.slice(0, MAX_VALUES)),
    element("dl", {}, entries),
  ]);
}

function rangeBars(bars: readonly Bar[]): HTMLElement {
  const ariaLabel = `Rows in equal ranges: ${bars.map(({ count }) => count).join(", ") || "not counted"}`;
  const drawn = bars.map((bar) => sized(element("div", { title: `Rows: ${bar.count}` }), bar, bars));
  return element("div", { className: "ranges", role: "img", ariaLabel }, drawn);
}

function valueBars(bars: readonly Bar[]): HTMLElement {
  const drawn = bars.map((bar) => {
    const labels = [element("span", {}, [bar.value!]), element("span", {}, [bar.count.toLocaleString("en")])];
    return sized(element("div", { title: bar.value }, labels), bar, bars);
  });
  return element("div", { className: "values" }, drawn);
}

function sized(drawn: HTMLElement, bar: Bar, all: readonly Bar[]): HTMLElement {
  drawn.style.setProperty("--size", `${100 * bar.count / Math.max(...all.map(({ count }) => count))}%`);
  return drawn;
}
