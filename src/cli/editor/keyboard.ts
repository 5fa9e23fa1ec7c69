// A terminal's bytes as keys. It reads all the time, so that Ctrl-C is heard while a query runs.
import type { Input } from "../../runtime/terminal.ts";

/** A key such as `up` or `ctrl-a`, or text that was typed or pasted. */
export type Key = { readonly name: string; readonly text?: undefined } | {
  readonly name: "text";
  readonly text: string;
};

/** By what follows the escape character, less any `[` or `O`. */
const SEQUENCES: ReadonlyMap<string, string> = new Map(Object.entries({
  "A": "up",
  "B": "down",
  "C": "right",
  "D": "left",
  "H": "home",
  "F": "end",
  "Z": "shift-tab",
  "1~": "home",
  "3~": "delete",
  "4~": "end",
  "7~": "home",
  "8~": "end",
  "1;3C": "word-right",
  "1;5C": "word-right",
  "1;3D": "word-left",
  "1;5D": "word-left",
}));

const CONTROL_NAMES: ReadonlyMap<string, string> = new Map([
  ["\r", "enter"],
  ["\n", "enter"],
  ["\r\n", "enter"],
  ["\t", "tab"],
  ["\b", "backspace"],
  ["\x7f", "backspace"],
  ["\x1b", "escape"],
]);

const ESCAPE = "\x1b";
const PASTE_START = "\x1b[200~";
const PASTE_END = "\x1b[201~";

/** These two match what follows the escape character. */
const SEQUENCE = /^(?:\[([0-?]*[ -/]*[@-~])|O([A-Z]))/;
const UNFINISHED_SEQUENCE = /^(?:\[[0-?]*[ -/]*|O)$/;

export class Keyboard {
  /** While this is set, Ctrl-C calls it, and discards what was typed ahead. */
  onInterrupt: (() => void) | undefined;
  #keys: Key[] = [];
  #unread: string = "";
  #hasEnded: boolean = false;
  #wake: () => void = () => {};

  constructor(input: Input) {
    // A terminal that can no longer be read has hung up.
    this.#listen(input).catch(() => {}).finally(() => this.end());
  }

  get hasWaitingKeys(): boolean {
    return this.#keys.length > 0;
  }

  /** Undefined once the input has ended. */
  async next(): Promise<Key | undefined> {
    while (this.#keys.length === 0 && !this.#hasEnded) await new Promise<void>((resolve) => this.#wake = resolve);
    return this.#keys.shift();
  }

  end(): void {
    this.#hasEnded = true;
    this.#wake();
  }

  async #listen(input: Input): Promise<void> {
    const decoder = new TextDecoder();
    for (let bytes = await input.read(); bytes; bytes = await input.read()) {
      this.#unread += decoder.decode(bytes, { stream: true });
      for (let found = firstKey(this.#unread); found; found = firstKey(this.#unread)) {
        this.#unread = this.#unread.slice(found.length);
        this.#keys.push(found.key);
        if (found.key.name === "ctrl-c" && this.onInterrupt) {
          this.#keys = [];
          this.onInterrupt();
        }
      }
      this.#wake();
    }
  }
}

/** Undefined if the text is empty, or only the start of a key. */
function firstKey(text: string): { key: Key; length: number } | undefined {
  if (text === "") return undefined;
  if (text.startsWith(PASTE_START)) {
    const end = text.indexOf(PASTE_END);
    if (end < 0) return undefined;
    const pasted = text.slice(PASTE_START.length, end).replace(/\r\n?/g, "\n");
    return { key: { name: "text", text: pasted }, length: end + PASTE_END.length };
  }
  if (text.startsWith(ESCAPE) && text.length > 1) return escapedKey(text.slice(1));
  const typed = /^\P{Cc}+/u.exec(text)?.[0];
  if (typed !== undefined) return { key: { name: "text", text: typed }, length: typed.length };
  const control = text.startsWith("\r\n") ? "\r\n" : text[0];
  const name = CONTROL_NAMES.get(control) ?? `ctrl-${String.fromCharCode(control.charCodeAt(0) + 0x60)}`;
  return { key: { name }, length: control.length };
}

function escapedKey(rest: string): { key: Key; length: number } | undefined {
  if (UNFINISHED_SEQUENCE.test(rest)) return undefined;
  if (rest.startsWith(ESCAPE)) return { key: { name: "escape" }, length: 1 };
  const match = SEQUENCE.exec(rest);
  if (match) return { key: { name: SEQUENCES.get(match[1] ?? match[2]) ?? "unknown" }, length: 1 + match[0].length };
  const [character] = rest;
  return { key: { name: `alt-${CONTROL_NAMES.get(character) ?? character}` }, length: 1 + character.length };
}
