// The playground: one session, which runs what is in the editor over the samples and any files that are dropped.
import { type Progress, QuernError, SessionContext } from "../../mod.ts";
import { byId, element } from "./dom.ts";
import { paint, setSqlText, sqlText } from "./editor.ts";
import { clearResult, showError, showPlan, showRows, showStatus } from "./result.ts";
import { SAMPLE_QUERIES, SAMPLE_TABLES } from "./samples.ts";
import { addFile, previewOf, showTables } from "./tables.ts";

const MAX_SHOWN_ROWS = 1000;

const ctx = new SessionContext();

/** Stops the run that is under way, if there is one. */
let running: AbortController | undefined;

/** Runs each statement of the text, and shows the outcome of the last. */
async function execute(text: string, signal: AbortSignal): Promise<void> {
  const started = performance.now();
  const onProgress = ({ fraction }: Progress): void => void (byId<HTMLProgressElement>("progress").value = fraction);
  const state = ctx.state();
  let frame;
  for (const statement of state.parse(text)) {
    const plan = await state.createLogicalPlan(statement, { signal, params: [] });
    frame = await ctx.executeLogicalPlan(plan, { signal, onProgress });
  }
  if (frame === undefined) return showStatus("Write a query, or pick one above");
  if (frame.schema().fields.length === 0) return showStatus("Done");

  const rows = await frame.limit(MAX_SHOWN_ROWS + 1).toStrings({ signal, onProgress });
  const milliseconds = Math.ceil(performance.now() - started);
  showPlan(await frame.explain().toStrings({ signal }));
  showRows(frame, rows.slice(0, MAX_SHOWN_ROWS));
  const count = rows.length > MAX_SHOWN_ROWS ? `First ${MAX_SHOWN_ROWS}` : rows.length;
  showStatus(`${count} ${rows.length === 1 ? "row" : "rows"} in ${milliseconds} ms`);
}

async function run(text: string = sqlText()): Promise<void> {
  running?.abort();
  const current = running = new AbortController();
  if (text === sqlText()) paint();
  else setSqlText(text);
  clearResult();
  showStatus("Running…");
  showBusy(true);
  try {
    await execute(text, current.signal);
  } catch (error) {
    if (running !== current) return;
    if (current.signal.aborted) showStatus("Stopped");
    else showError(error);
    if (error instanceof QuernError && error.details.sql === sqlText()) paint(error.details.span);
  }
  if (running !== current) return;
  showBusy(false);
  await listTables();
}

function showBusy(isBusy: boolean): void {
  byId("run").hidden = isBusy;
  byId("stop").hidden = !isBusy;
  byId("progress").hidden = !isBusy;
  byId("progress").removeAttribute("value");
}

function listTables(): Promise<void> {
  return showTables(ctx, (table) => run(previewOf(table))).catch(showError);
}

/** A file that cannot be read does not keep the others out. */
async function addFiles(files: readonly File[]): Promise<void> {
  let table: string | undefined;
  let failure: unknown;
  for (const file of files) {
    try {
      table = await addFile(ctx, file);
    } catch (error) {
      failure ??= error;
    }
  }
  if (table !== undefined) await run(previewOf(table));
  if (failure !== undefined) showError(failure);
}

function listen(): void {
  byId("run").addEventListener("click", () => run());
  byId("stop").addEventListener("click", () => running?.abort());
  byId("sql").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    run();
  });
  for (const [title, text] of Object.entries(SAMPLE_QUERIES)) {
    byId("samples").append(element("button", { type: "button", onclick: () => run(text) }, [title]));
  }

  const picker = byId<HTMLInputElement>("files");
  picker.addEventListener("change", () => {
    addFiles([...picker.files!]);
    picker.value = "";
  });
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop") addFiles([...event.dataTransfer.files]);
    });
  }
}

listen();
try {
  const loading = Object.entries(SAMPLE_TABLES).map(([name, file]) => {
    return ctx.registerListingTable(name, new URL(`data/${file}`, location.href));
  });
  await Promise.all(loading);
  await run(Object.values(SAMPLE_QUERIES)[0]);
} catch (error) {
  showError(error);
}
