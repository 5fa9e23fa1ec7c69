// Checks that the links, anchors and source paths in the Markdown pages lead somewhere.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

/** Node runs the tests compiled, in npm/test, which is a copy of only part of the project. */
const ROOT = fileURLToPath(new URL(import.meta.url.endsWith(".ts") ? "../" : "../../../", import.meta.url));

/** Paths that exist only once a script has written to them. */
const OUTPUT_PATHS = ["scripts/bench/results"];

const CODE_BLOCK = /^ *```[^]*?^ *```$/gm;
const CODE_SPAN = /(`+).+?\1/g;
const HEADING = /^#+ (.+)$/gm;
const LOCAL_LINK = /\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]+))?\)/g;
const SOURCE_PATH = /(?<![\w/.-])(?:src|tests|scripts|examples|docs)\/[\w/.-]*\w(?![\w/.-]*[*<{])/g;

/** The text of a page without its code blocks, where `#` begins no heading. */
function proseOf(page: string): string {
  return readFileSync(join(ROOT, page), "utf8").replace(CODE_BLOCK, "");
}

/** The anchors that GitHub gives to a page's headings. A repeated one gets `-1`, `-2` and so on. */
function anchorsOf(page: string): Set<string> {
  const anchors = new Set<string>();
  for (const [, heading] of proseOf(page).matchAll(HEADING)) {
    const slug = heading.toLowerCase().replace(/[^\p{L}\p{N}_ -]/gu, "").replaceAll(" ", "-");
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

const manual = readdirSync(join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`);
const pages = ["README.md", "CONTRIBUTING.md", ...manual.filter((name) => name.endsWith(".md"))];
const anchorsByPage = new Map(pages.map((page) => [join(page), anchorsOf(page)]));

test("every link in the pages leads to a file, and to a heading if it names one", () => {
  const broken: string[] = [];
  for (const page of pages) {
    for (const [link, path, anchor] of proseOf(page).replace(CODE_SPAN, "").matchAll(LOCAL_LINK)) {
      const target = path === "" ? join(page) : join(dirname(page), path);
      const exists = anchor === undefined ? existsSync(join(ROOT, target)) : anchorsByPage.get(target)?.has(anchor);
      if (!exists) broken.push(`${page}: ${link}`);
    }
  }
  assert.deepEqual(broken, []);
});

test("every source path that the pages name exists", () => {
  const missing: string[] = [];
  for (const page of pages) {
    for (const [path] of readFileSync(join(ROOT, page), "utf8").matchAll(SOURCE_PATH)) {
      if (!existsSync(join(ROOT, path)) && !OUTPUT_PATHS.includes(path)) missing.push(`${page}: ${path}`);
    }
  }
  assert.deepEqual(missing, []);
});
