// The panel under the editor: rows, a chart, a summary, a plan or an error.
import { type DataFrame, QuernError } from "../../mod.ts";
import { byId, element } from "./dom.ts";

/** A query, and as many of its rows as are shown. */
export interface Result {
  readonly frame: DataFrame;
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly rows: readonly (readonly (string | null)[])[];
  /** Whether the query has more rows than these. */
  readonly isPartial: boolean;
}

export function isNumeric({ type }: { readonly type: string }): boolean {
  return /^(Int\d|Uint|Float|Decimal)/.test(type);
}

export function showRows({ columns, rows }: Result): void {
  const classes = columns.map((column) => isNumeric(column) ? "numeric" : "");
  const headings = columns.map(({ name }, i) => element("th", { className: classes[i], scope: "col" }, [name]));
  const lines = rows.map((row) => {
    const cells = row.map((text, i) => element("td", { className: classes[i] }, [text ?? element("i", {}, ["NULL"])]));
    return element("tr", {}, cells);
  });
  const head = element("thead", {}, [element("tr", {}, headings)]);
  byId("rows").replaceChildren(element("table", {}, [head, element("tbody", {}, lines)]));
}

/** Shows the rows of an `EXPLAIN`: the name of each stage, and its operators. */
export function showPlan(stages: readonly (readonly (string | null)[])[]): void {
  const sections = stages.flatMap(([stage, plan]) => {
    const lines = plan!.split("\n").flatMap((line) => {
      const [, operator, details] = /^([^:]*)([^]*)$/.exec(line)!;
      return [element("b", {}, [operator]), `${details}\n`];
    });
    return [element("h2", {}, [stage!.replace("_", " ")]), element("pre", {}, lines)];
  });
  byId("plan").replaceChildren(...sections);
}

/** Shows an error in place of the rows and the plan. */
export function showError(error: unknown): void {
  const kind = error instanceof QuernError ? `${error.kind.replace("_", " ")} error` : "error";
  const message = error instanceof Error ? error.message : String(error);
  byId("error").replaceChildren(element("h2", {}, [kind]), element("pre", {}, [message]));
  byId("error").hidden = false;
  showStatus("");
}

export function clearResult(): void {
  byId("error").hidden = true;
  byId("rows").replaceChildren();
  byId("chart").className = "";
  byId("summary").replaceChildren();
  byId("plan").replaceChildren();
}

export function showStatus(text: string): void {
  byId("status").textContent = text;
}
