// Rewrites the page between its markers, `<!-- name -->` and `<!-- /name -->`, and draws the chart beside it.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { mustRun } from "../../tools.mjs";
import { drawChart } from "./chart.mjs";
import { comparisons } from "./comparisons.mjs";
import { CHART_FILE, everyQuery, SECTIONS } from "./sections.mjs";

/** A section that the results have nothing for stays as it is. */
export function fillPage(page, results, options) {
  return page.replace(/<!-- (\w+) -->[^]*?<!-- \/\1 -->/g, (old, name) => {
    const text = SECTIONS[name](results, options);
    return text === "" ? old : `<!-- ${name} -->\n\n${text}\n\n<!-- /${name} -->`;
  });
}

/** The time of every query goes to `detailsPath`. */
export function writePage(results, options, detailsPath) {
  const chart = join(dirname(options.page), CHART_FILE);
  writeFileSync(options.page, fillPage(readFileSync(options.page, "utf8"), results, options));
  const suites = comparisons(results);
  if (suites.length > 0) writeFileSync(chart, drawChart(suites, options));
  writeFileSync(detailsPath, `${everyQuery(results)}\n`);
  mustRun("deno", ["fmt", "--quiet", options.page]);
  console.log(`Wrote ${options.page}, its chart, and ${detailsPath}`);
}
