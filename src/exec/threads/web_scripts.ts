// The package's browser build has npm/browser/web_scripts.mjs in place of this.
import type { WebScripts } from "../../runtime/web_workers.ts";
import { workerFile } from "./worker_file.ts";

/** Where a browser looks for the worker's code. */
export const WEB_SCRIPTS: WebScripts = [workerFile];
