// What the tests of sessions and catalogs share.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { QuernError } from "../../mod.ts";

/** Runs statements in turn, and gives the rows of the last with their cells joined by spaces. */
export async function run(ctx, ...statements) {
  let frame;
  for (const statement of statements) frame = await ctx.sql(statement);
  return linesOf(frame);
}

export async function linesOf(frame) {
  return (await frame.toStrings()).map((row) => row.map((cell) => cell ?? "NULL").join(" "));
}

/** For `assert.throws` and `assert.rejects`. */
export function quernError(kind, pattern = /./) {
  return (error) => {
    assert.ok(error instanceof QuernError, `Not a QuernError: ${error?.stack}`);
    assert.equal(error.kind, kind, error.message);
    assert.match(error.message, pattern);
    return true;
  };
}

/** Gives `use` a temporary folder that holds `files`. */
export async function withFolder(files, use) {
  const folder = mkdtempSync(join(tmpdir(), "quern-test-"));
  try {
    for (const [path, contents] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), contents);
    }
    await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
