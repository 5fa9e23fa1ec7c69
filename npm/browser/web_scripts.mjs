// Runs in the browser build, in place of src/exec/threads/web_scripts.ts.
import { onDemand } from "../../src/common/on_demand.ts";

/** Every bundler follows an `import()`, and a blob needs no headers and may come from another origin's script. */
const fromText = onDemand(async () => {
  const { default: text } = await import("quern:worker_text");
  return new URL(URL.createObjectURL(new Blob([text], { type: "text/javascript" })));
});

/** For a policy that forbids blobs. Vite and webpack copy a file that is named in just this way. */
function fromFile() {
  return new URL("./quern_web_worker.js", import.meta.url);
}

export const WEB_SCRIPTS = [fromText, fromFile];
