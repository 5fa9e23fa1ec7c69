// Saves a result as a file.
import { type DataFrame, MemoryFileSystem, type RunOptions, type SessionContext } from "../../mod.ts";
import { element } from "./dom.ts";

export const DOWNLOAD_FORMATS = ["csv", "parquet"] as const;

const FOLDER = "download://";

/** How long the browser has to begin saving the file. */
const URL_LIFETIME_MS = 60_000;

/** Runs the query to its end, and gives the number of rows that were saved. */
export async function download(
  ctx: SessionContext,
  frame: DataFrame,
  format: typeof DOWNLOAD_FORMATS[number],
  options: RunOptions,
): Promise<number> {
  const name = `result.${format}`;
  const files = new MemoryFileSystem();
  ctx.registerFileSystem(FOLDER, files);
  const path = FOLDER + name;
  const rows = await (format === "csv" ? frame.writeCsv(path, options) : frame.writeParquet(path, { ...options }));
  const href = URL.createObjectURL(new Blob([await files.get(name) as Uint8Array<ArrayBuffer>]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME_MS);
  return rows;
}
