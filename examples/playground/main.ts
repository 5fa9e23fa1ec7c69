// The playground: one session, which runs what is in the editor over the samples and any files that are dropped.
import { type Progress, QuernError, type RunOptions, SessionContext } from "../../mod.ts";
import { byId, element } from "./dom.ts";
import { download, DOWNLOAD_FORMATS } from "./download.ts";
import { paint, setSqlText, sqlText } from "./editor.ts";
import { remember } from "./history.ts";
import { clearResult, type Result, showError, showPlan, showRows, showStatus } from "./result.ts";
import { SAMPLE_QUERIES, SAMPLE_TABLES } from "./samples.ts";
import { showSummary } from "./summary.ts";
import { addFile, previewOf, showTables } from "./tables.ts";

const MAX_SHOWN_ROWS = 1000;

const ctx = new SessionContext();

/** Stops the run that is under way, if there is one. */
let running: AbortController | undefined;

/** That of the latest run, if it ended with a query. */
let result: Result | undefined;

/** Runs each statement of the text, and shows the outcome of the last. */
async function execute(text: string, options: Required<RunOptions>): Promise<void> {
  const started = performance.now();
  const { signal } = options;
  const state = ctx.state();
  let frame;
  for (const statement of state.parse(text)) {
    const plan = await state.createLogicalPlan(statement, { signal, params: [] });
    frame = await ctx.executeLogicalPlan(plan, options);
  }
  if (frame === undefined) return showStatus("Write a query, or pick one above");
  const columns = frame.schema().fields.map(({ name, type }) => ({ name, type: String(type) }));
  if (columns.length === 0) return showStatus("Done");

  const rows = await frame.limit(MAX_SHOWN_ROWS + 1).toStrings(options);
  const milliseconds = Math.ceil(performance.now() - started);
  showPlan(await frame.explain().toStrings({ signal }));
  const latest = { frame, columns, rows: rows.slice(0, MAX_SHOWN_ROWS), isPartial: rows.length > MAX_SHOWN_ROWS };
  setResult(latest);
  showRows(latest);
  showStatus(`${latest.isPartial ? "First " : ""}${rowCount(latest.rows.length)} in ${milliseconds} ms`);
}

async function run(text: string): Promise<void> {
  if (text === sqlText()) paint();
  else setSqlText(text);
  setResult(undefined);
  clearResult();
  showStatus("Running…");
  await perform((options) => execute(text, options));
  await Promise.all([listTables(), fillView()]);
}

/** Runs a query that the user wrote or picked, and keeps it in the history. */
function submit(text: string = sqlText()): Promise<void> {
  remember(text);
  return run(text);
}

/** Does a piece of work that Stop can end, in place of any that is under way. */
async function perform(work: (options: Required<RunOptions>) => Promise<void>): Promise<void> {
  running?.abort();
  const current = running = new AbortController();
  const onProgress = ({ fraction }: Progress): void => void (byId<HTMLProgressElement>("progress").value = fraction);
  byId("error").hidden = true;
  showBusy(true);
  try {
    await work({ signal: current.signal, onProgress });
  } catch (error) {
    if (running !== current) return;
    if (current.signal.aborted) showStatus("Stopped");
    else showError(error);
    if (error instanceof QuernError && error.details.sql === sqlText()) paint(error.details.span);
  }
  if (running === current) showBusy(false);
}

/** A chart or a summary is made only when it is looked at. */
async function fillView(): Promise<void> {
  if (result === undefined) return;
  const { frame } = result;
  byId("error").hidden = true;
  if (byId<HTMLInputElement>("show-chart").checked) {
    await import("./chart.ts").then(({ showChart }) => result && showChart(result)).catch(showError);
  } else if (byId<HTMLInputElement>("show-summary").checked && !byId("summary").hasChildNodes()) {
    await perform((options) => showSummary(ctx, frame, options));
  }
}

function setResult(latest: Result | undefined): void {
  result = latest;
  for (const format of DOWNLOAD_FORMATS) byId<HTMLButtonElement>(`save-${format}`).disabled = latest === undefined;
}

function showBusy(isBusy: boolean): void {
  const [shown, hidden] = isBusy ? [byId("stop"), byId("run")] : [byId("run"), byId("stop")];
  shown.hidden = false;
  if (document.activeElement === hidden) shown.focus();
  hidden.hidden = true;
  byId("progress").hidden = !isBusy;
  byId("progress").removeAttribute("value");
}

function rowCount(count: number): string {
  return `${count.toLocaleString("en")} ${count === 1 ? "row" : "rows"}`;
}

function listTables(): Promise<void> {
  return showTables(ctx, (table) => submit(previewOf(table))).catch(showError);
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
  if (table !== undefined) {
    byId<HTMLInputElement>("show-summary").checked = true;
    await run(previewOf(table));
  }
  if (failure !== undefined) showError(failure);
}

function listen(): void {
  byId("run").addEventListener("click", () => submit());
  byId("stop").addEventListener("click", () => running?.abort());
  byId("sql").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    submit();
  });
  for (const [title, text] of Object.entries(SAMPLE_QUERIES)) {
    byId("samples").append(element("button", { type: "button", onclick: () => submit(text) }, [title]));
  }

  byId("views").addEventListener("change", fillView);
  for (const format of DOWNLOAD_FORMATS) {
    byId(`save-${format}`).addEventListener("click", () => {
      perform(async (options) => showStatus(`Saved ${rowCount(await download(ctx, result!.frame, format, options))}`));
    });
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
