// PostgreSQL compiled to WebAssembly, a peer that answers are checked against.
import { requireTool } from "./tools.ts";

/** The `@electric-sql/pglite` module, or undefined where it is not installed. */
export const pglite = requireTool("@electric-sql/pglite");

/** Options for a test that needs PostgreSQL: `test(name, NEEDS_PGLITE, body)`. */
export const NEEDS_PGLITE = { skip: pglite === undefined };

/** A new in-memory database. It takes seconds to start, so share it among tests. End it with `close()`. */
export async function startPGlite() {
  return await pglite.PGlite.create();
}
