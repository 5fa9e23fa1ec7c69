// Quern in the page, from the package's browser build.
import { SessionContext } from "quern";
import { open as openDriver } from "../drivers/quern.mjs";

/** @returns {Promise<import("../child.mjs").Driver>} */
export async function open({ tables, threads }, fileOf) {
  const { count, reason } = await new SessionContext({ targetPartitions: threads }).threads;
  if (count < threads) throw new Error(`Threads are missing, because ${reason}`);
  const inFiles = tables.map((table) => ({ ...table, path: fileOf(table.path) }));
  return openDriver({ entryPoint: "/package.js", tables: inFiles, inMemory: true, threads });
}
