// What was typed, kept from one run to the next in a file of one JSON string a line.
import { appendPrivately, readText, writePrivately } from "../../runtime/shell_files.ts";
import { MAY_HOLD_SECRET } from "./secrets.ts";

export const MAX_HISTORY = 1000;

/** A longer entry is a pasted script, which would only swell the file. */
const MAX_SAVED_LENGTH = 100_000;

export class History {
  /** The oldest comes first. */
  readonly entries: string[];
  readonly #path: string | undefined;

  /** Without a path, or with one that cannot be used, it lasts only as long as the shell. */
  constructor(path: string | undefined) {
    this.#path = path;
    const saved = this.#withFile((file) => readText(file).split("\n").flatMap(parseEntry)) ?? [];
    this.entries = saved.slice(-MAX_HISTORY);
    // Rewriting is rare, since another shell may be adding to the file.
    if (saved.length > 2 * MAX_HISTORY) {
      this.#withFile((file) => writePrivately(file, this.entries.map(printEntry).join("")));
    }
  }

  add(text: string): void {
    const entry = text.trim();
    if (entry === "" || entry === this.entries.at(-1)) return;
    this.entries.push(entry);
    if (text.startsWith(" ") || entry.length > MAX_SAVED_LENGTH || MAY_HOLD_SECRET.test(entry)) return;
    this.#withFile((file) => appendPrivately(file, printEntry(entry)));
  }

  #withFile<Result>(work: (path: string) => Result): Result | undefined {
    try {
      return this.#path === undefined ? undefined : work(this.#path);
    } catch {
      return undefined;
    }
  }
}

function printEntry(entry: string): string {
  return `${JSON.stringify(entry)}\n`;
}

/** A damaged line gives no entry. */
function parseEntry(line: string): string[] {
  try {
    const entry: unknown = JSON.parse(line);
    return typeof entry === "string" ? [entry] : [];
  } catch {
    return [];
  }
}
