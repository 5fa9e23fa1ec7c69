// The panel under the editor: rows, a plan or an error.
import { type DataFrame, QuernError } from "../../mod.ts";
import { byId, element } from "./dom.ts";

const NUMERIC_TYPE = /^(Int\d|Uint|Float|Decimal)/;

/** Shows the rows of a frame, as `toStrings` gave them. */
export function showRows(frame: DataFrame, rows: readonly (readonly (string | null)[])[]): void {
  const { fields } = frame.schema();
  const classes = fields.map(({ type }) => NUMERIC_TYPE.test(String(type)) ? "numeric" : "");
  const headings = fields.map(({ name }, i) => element("th", { className: classes[i], scope: "col" }, [name]));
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
  byId("plan").replaceChildren();
}

export function showStatus(text: string): void {
  byId("status").textContent = text;
}
