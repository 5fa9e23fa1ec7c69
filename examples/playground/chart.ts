// Draws a result with Chart.js. This module, and the library with it, loads when a chart is first shown.
import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  ScatterController,
  Tooltip,
} from "chart.js";
import { type ChartChoice, chartData, MAX_SERIES, suggestChart } from "./chart_data.ts";
import { byId, element } from "./dom.ts";
import { isNumeric, type Result } from "./result.ts";

Chart.register(BarController, LineController, ScatterController, BarElement, LineElement, PointElement);
Chart.register(CategoryScale, LinearScale, Legend, Tooltip);

const COLOURS = ["#d9772b", "#3f88c0", "#6aa04c", "#9a68ba", "#d4544c", "#d8ad35", "#3aa6a0", "#94877a"];
const DAY_MS = 86_400_000;

const canvas = byId<HTMLCanvasElement>("canvas");
const [kindPicker, xPicker, yPicker, seriesPicker] = ["kind", "x", "y", "series"].map((name) => {
  return byId<HTMLSelectElement>(`chart-${name}`);
});

let shown: Result | undefined;

byId("chart").addEventListener("change", draw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);

/** The user's choices last as long as the results have the same columns. */
export function showChart(result: Result): void {
  const hasSameColumns = JSON.stringify(result.columns) === JSON.stringify(shown?.columns);
  const choice = suggestChart(result);
  shown = choice && result;
  byId("chart").className = choice ? "drawn" : "empty";
  byId("chart-note").textContent = result.isPartial ? `Only the first ${result.rows.length} rows` : "";
  if (choice && !hasSameColumns) offer(result, choice);
  draw();
}

function offer({ columns }: Result, { kind, x, y, series }: ChartChoice): void {
  const options = () => columns.map(({ name }, i) => element("option", { value: String(i) }, [name]));
  xPicker.replaceChildren(...options());
  yPicker.replaceChildren(...options().filter((_, i) => isNumeric(columns[i])));
  seriesPicker.replaceChildren(element("option", { value: "" }, ["None"]), ...options());
  kindPicker.value = kind;
  xPicker.value = String(x);
  yPicker.value = String(y);
  seriesPicker.value = String(series ?? "");
}

function draw(): void {
  Chart.getChart(canvas)?.destroy();
  if (shown === undefined) return;
  const choice: ChartChoice = {
    kind: kindPicker.value as ChartChoice["kind"],
    x: Number(xPicker.value),
    y: Number(yPicker.value),
    series: seriesPicker.value === "" ? undefined : Number(seriesPicker.value),
  };
  // A canvas cannot read the page's colours, so the style sheet puts them on it.
  const { color, borderColor, fontFamily } = getComputedStyle(canvas);
  Object.assign(Chart.defaults, { color, borderColor });
  Chart.defaults.font.family = fontFamily;
  canvas.ariaLabel = `A ${choice.kind} chart of ${shown.columns[choice.y].name} by ${shown.columns[choice.x].name}`;
  new Chart(canvas, configuration(shown, choice));
}

function configuration(result: Result, choice: ChartChoice): ChartConfiguration {
  const { axis, labels, series, isSummed } = chartData(result, choice);
  const stacked = choice.kind === "bar";
  const [xName, yName] = [choice.x, choice.y].map((position) => result.columns[position].name);
  const datasets = series.map(({ label, points }, i) => {
    const colour = COLOURS[i % COLOURS.length];
    return { label, data: points, backgroundColor: colour, borderColor: colour, maxBarThickness: 72 };
  });
  const xScale = axis === "category" ? { type: "category" as const, offset: true } : {
    type: "linear" as const,
    ...axis === "time" && { bounds: "data" as const, ticks: timeTicks(series.flatMap(({ points }) => points)) },
  };
  return {
    type: choice.kind,
    data: { labels, datasets },
    options: {
      animation: false,
      maintainAspectRatio: false,
      parsing: false,
      elements: { line: { borderWidth: 2 } },
      scales: {
        x: { ...xScale, stacked, title: { display: true, text: xName }, grid: { display: false } },
        y: {
          stacked,
          title: { display: true, text: isSummed ? `sum of ${yName}` : yName },
          border: { display: false },
        },
      },
      plugins: {
        legend: {
          display: choice.series !== undefined && series.length <= MAX_SERIES,
          align: "end",
          labels: { boxWidth: 10, boxHeight: 10 },
        },
        tooltip: {
          callbacks: {
            title: ([{ parsed: { x } }]) => axis === "time" ? timeText(x!) : labels[x!] ?? String(x),
            label: ({ dataset, parsed: { y } }) =>
              `${dataset.label}: ${y!.toLocaleString("en", { maximumSignificantDigits: 15 })}`,
          },
        },
      },
    },
  };
}

/** Over many days, a tick names only its day. */
function timeTicks(
  points: readonly { x: number }[],
): { maxTicksLimit: number; callback(time: string | number): string } {
  const times = points.map(({ x }) => x);
  const isLong = Math.max(...times) - Math.min(...times) > 10 * DAY_MS;
  return { maxTicksLimit: 8, callback: (time) => timeText(Number(time)).slice(0, isLong ? 10 : undefined) };
}

function timeText(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/(T00:00:00)?\.000Z|Z/, "").replace("T", " ");
}
