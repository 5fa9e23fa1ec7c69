// The packages that only tests use. They are installed with the tools: `npm ci` in `scripts/`.
import { createRequire } from "node:module";
import process from "node:process";

/** A package, or undefined where it is not installed. In CI that is an error, so that no test is skipped unseen. */
export function requireTool(name: string) {
  try {
    return createRequire(new URL("../../scripts/", import.meta.url))(name);
  } catch (error) {
    if ((error as { code?: string }).code !== "MODULE_NOT_FOUND") throw error;
    if (process.env.CI) throw new Error(`CI needs ${name}: run "npm ci" in scripts/`, { cause: error });
    return undefined;
  }
}
