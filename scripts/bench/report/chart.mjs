// The chart: for each suite, a bar a side that runs from DuckDB's time to that side's, on a logarithmic axis.
import { SIDES } from "../sides.mjs";
import { formatRatio } from "./format.mjs";

const WIDTH = 800;
const MARGIN = 20;
const LABELS_END = 320;
/** Leaves room at each end for a bar's figure. */
const PLOT = { left: 380, right: WIDTH - 66, top: 92 };
const ROW_HEIGHT = 19;
const BAR_HEIGHT = 13;
const SUITE_GAP = 16;

// The chart has its own background, so that it is legible on a page whose theme is not the system's.
const STYLE = `
  svg { --paper: #ffffff; --ink: #1f2328; --soft: #59636e; --rule: #dde2e7; --quern: #1f6feb; --peer: #a3acb6; }
  @media (prefers-color-scheme: dark) {
    svg { --paper: #0d1117; --ink: #e6edf3; --soft: #9aa4af; --rule: #2a313a; --quern: #58a6ff; --peer: #636c76; }
  }
  text { font: 13px system-ui, sans-serif; fill: var(--ink, #1f2328); }
  .paper { fill: var(--paper, #ffffff); }
  .title { font-size: 16px; font-weight: 600; }
  .suite { font-weight: 600; }
  .soft { fill: var(--soft, #59636e); }
  .figure { stroke: var(--paper, #ffffff); stroke-width: 4px; paint-order: stroke; }
  .rule { stroke: var(--rule, #dde2e7); }
  .baseline { stroke: var(--ink, #1f2328); }
  .quern { fill: var(--quern, #1f6feb); }
  .peer { fill: var(--peer, #a3acb6); }
`;

const text = (x, y, className, content, anchor = "start") =>
  `<text x="${x}" y="${y}" class="${className}" text-anchor="${anchor}">${content}</text>`;
const line = (x1, y1, x2, y2, className) => `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" class="${className}"/>`;

/** An axis whose ticks are powers of two, and which covers `ratios` and at least a half to two. */
export function logarithmicAxis(ratios, left, right) {
  const low = Math.floor(Math.log2(Math.min(0.5, ...ratios)));
  const high = Math.ceil(Math.log2(Math.max(2, ...ratios)));
  return {
    ticks: Array.from(
      { length: high - low + 1 },
      (_, step) => 2 ** (low + step),
    ),
    position: (ratio) =>
      Math.round(
        left + (Math.log2(ratio) - low) / (high - low) * (right - left),
      ),
  };
}

function bar({ side, mean }, y, { position }) {
  const { label, runtime } = SIDES[side];
  const textY = y + BAR_HEIGHT - 2;
  const name = text(LABELS_END, textY, "soft", label, "end");
  if (mean === undefined) {
    return [name, text(position(1) + 6, textY, "figure", "failed")];
  }
  const [start, end] = [position(1), position(mean)].sort((a, b) => a - b);
  const size = `width="${Math.max(end - start, 1)}" height="${BAR_HEIGHT}"`;
  return [
    name,
    `<rect x="${start}" y="${y}" ${size} class="${runtime ? "quern" : "peer"}"/>`,
    mean < 1
      ? text(start - 6, textY, "figure", formatRatio(mean), "end")
      : text(end + 6, textY, "figure", formatRatio(mean)),
  ];
}

/** @param {ReturnType<typeof import("./comparisons.mjs").comparisons>} suites */
export function drawChart(suites, { scale, threads }) {
  const means = suites.flatMap(({ sides }) => sides.flatMap(({ mean }) => mean ?? []));
  const axis = logarithmicAxis(means, PLOT.left, PLOT.right);
  const bars = [];
  let y = PLOT.top;
  for (
    const { title, sides } of suites.filter(({ sides }) => sides.length > 0)
  ) {
    bars.push(line(MARGIN, y, WIDTH - MARGIN, y, "rule"));
    y += SUITE_GAP / 2 + (ROW_HEIGHT - BAR_HEIGHT) / 2;
    bars.push(text(MARGIN, y + BAR_HEIGHT - 2, "suite", title));
    bars.push(
      ...sides.flatMap((side, row) => bar(side, y + row * ROW_HEIGHT, axis)),
    );
    y += sides.length * ROW_HEIGHT + SUITE_GAP / 2 -
      (ROW_HEIGHT - BAR_HEIGHT) / 2;
  }
  const grid = axis.ticks.flatMap((tick) => {
    const x = axis.position(tick);
    const caption = tick < 1 ? `1/${1 / tick}` : `${tick}×`;
    return [
      line(x, PLOT.top, x, y, tick === 1 ? "baseline" : "rule"),
      text(x, PLOT.top - 8, tick === 1 ? "suite" : "soft", caption, "middle"),
    ];
  });
  const height = y + MARGIN;
  const title = "Query time as a multiple of native DuckDB's";
  const subtitle =
    `Geometric mean of each suite at scale ${scale}, on ${threads === 1 ? "1 thread" : `${threads} threads`}` +
    " (DuckDB-Wasm and Arquero use one). Further left is faster.";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}">`,
    `<title>${title}</title>`,
    `<style>${STYLE}</style>`,
    `<rect width="${WIDTH}" height="${height}" rx="6" class="paper"/>`,
    text(MARGIN, 32, "title", title),
    text(MARGIN, 53, "soft", subtitle),
    ...grid,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
