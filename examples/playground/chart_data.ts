// Which chart suits a result, and its rows as series of points.
import { isNumeric, type Result } from "./result.ts";

/** Columns are given by position. */
export interface ChartChoice {
  readonly kind: "bar" | "line" | "scatter";
  readonly x: number;
  readonly y: number;
  /** The column whose values each get a colour. */
  readonly series?: number;
}

export type Axis = "category" | "number" | "time";

export interface Series {
  readonly label: string;
  /** In the order of `x`, as Chart.js needs. On a category axis, `x` is a position among the labels. */
  readonly points: { x: number; y: number }[];
}

export interface ChartData {
  readonly axis: Axis;
  readonly labels: string[];
  readonly series: Series[];
  /** Whether any point stands for several rows. */
  readonly isSummed: boolean;
}

/** A column with more values than this is not chosen for colours. */
export const MAX_SERIES = 8;

/** With more rows than this, numbers on both axes are drawn as points. */
const MAX_BARS = 30;

/** Undefined if there are no numbers to draw. */
export function suggestChart({ columns, rows }: Result): ChartChoice | undefined {
  const y = columns.findLastIndex(isNumeric);
  if (y < 0) return undefined;
  const axes = columns.map(axisOf);
  const x = [axes.indexOf("time"), axes.indexOf("category"), 0].find((position) => position >= 0)!;
  const countValues = (position: number): number => new Set(rows.map((row) => row[position])).size;
  const series = axes.findIndex((axis, i) => axis === "category" && i !== x && countValues(i) <= MAX_SERIES);
  const kinds = { time: "line", category: "bar", number: rows.length > MAX_BARS ? "scatter" : "bar" } as const;
  return { kind: kinds[axes[x]], x, y, series: series < 0 ? undefined : series };
}

/** Rows with no finite place are left out. Those that share a bar, or a place on a line, are added up. */
export function chartData({ columns, rows }: Result, { kind, x, y, series }: ChartChoice): ChartData {
  const axis = kind === "bar" ? "category" : axisOf(columns[x]);
  const labels = axis === "category" ? [...new Set(rows.map((row) => row[x] ?? "NULL"))] : [];
  const place = (text: string | null): number => {
    if (axis === "category") return labels.indexOf(text ?? "NULL");
    return axis === "time" ? clockReading(text ?? "") : Number(text ?? NaN);
  };
  const groups = Map.groupBy(rows, (row) => series === undefined ? columns[y].name : row[series] ?? "NULL");
  let isSummed = false;
  const allSeries = [...groups].map(([label, members]) => {
    const points = members.map((row) => ({ x: place(row[x]), y: Number(row[y] ?? NaN) }))
      .filter(({ x, y }) => Number.isFinite(x) && Number.isFinite(y));
    const drawn = kind === "scatter" ? points : totals(points);
    isSummed ||= drawn.length < points.length;
    return { label, points: drawn.sort((a, b) => a.x - b.x) };
  });
  return { axis, labels, series: allSeries, isSummed };
}

function totals(points: Series["points"]): Series["points"] {
  const sums = new Map<number, number>();
  for (const { x, y } of points) sums.set(x, (sums.get(x) ?? 0) + y);
  return [...sums].map(([x, y]) => ({ x, y }));
}

function axisOf(column: Result["columns"][number]): Axis {
  if (isNumeric(column)) return "number";
  return /^(Date|Timestamp)/.test(column.type) ? "time" : "category";
}

/** Milliseconds as if the time were in UTC, so that the axis reads as the rows do in any time zone. */
function clockReading(text: string): number {
  return Date.parse(text.includes("T") ? text.replace(/(Z|[+-]\d\d:\d\d)?$/, "Z") : text);
}
