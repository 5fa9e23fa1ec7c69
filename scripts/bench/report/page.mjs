// Rewrites the page between its markers, `<!-- name -->` and `<!-- /name -->`, and draws the chart beside it.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { mustRun } from "../../tools.mjs";
import { drawChart } from "./chart.mjs";
import { comparisons } from "./comparisons.mjs";
import { CHART_FILE, SECTIONS } from "./sections.mjs";

export function fillPage(page, results, options) {
  return page.replace(/<!-- (\w+) -->[^]*?<!-- \/\1 -->/g, (_, name) => {
    return `<!-- ${name} -->\n\n${SECTIONS[name](results, options) || "Not measured."}\n\n<!-- /${name} -->`;
  });
}

export function writePage(results, options) {
  const chart = join(dirname(options.page), CHART_FILE);
  writeFileSync(
    options.page,
    fillPage(readFileSync(options.page, "utf8"), results, options),
  );
  writeFileSync(chart, drawChart(comparisons(results), options));
  mustRun("deno", ["fmt", "--quiet", options.page]);
  console.log(`Wrote ${options.page} and ${chart}`);
}
