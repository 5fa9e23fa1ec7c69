// A terminal for the shell to run in, whose streams a test feeds and reads.
import { main } from "../../src/cli/main.ts";
import type { Output, Signal, Terminal } from "../../src/runtime/terminal.ts";

interface Setup {
  /** Whether the streams are a terminal's, as opposed to pipes. */
  readonly isTerminal?: boolean;
  readonly columns?: number;
  readonly rows?: number;
  readonly variables?: Record<string, string>;
  /** All of standard input. Without it, `type` supplies it. */
  readonly input?: string | Uint8Array;
  /** Awaited before standard output takes each write. */
  readonly beforeWrite?: () => Promise<void> | void;
}

export class FakeTerminal implements Terminal {
  stdout = "";
  stderr = "";
  /** Both, in the order written. */
  transcript = "";
  isRaw = false;
  folder: string | undefined;
  suspensions = 0;
  forcedStatus: number | undefined;
  readonly input: Terminal["input"];
  readonly output: Output;
  readonly errors: Output;
  readonly #setup: Setup;
  readonly #chunks: (Uint8Array | undefined)[] = [];
  readonly #handlers = new Map<Signal, () => void>();
  #wakeReader = () => {};
  #wakeWatcher = () => {};

  constructor(setup: Setup = {}) {
    this.#setup = setup;
    this.input = {
      isTerminal: setup.isTerminal ?? false,
      read: async () => {
        while (this.#chunks.length === 0) await new Promise<void>((resolve) => this.#wakeReader = resolve);
        return this.#chunks.shift();
      },
      setRaw: (isRaw) => this.isRaw = isRaw,
    };
    this.output = this.#outputTo("stdout");
    this.errors = this.#outputTo("stderr");
    if (setup.input !== undefined) this.type(setup.input).type(undefined);
  }

  /** Undefined ends the input. */
  type(data: string | Uint8Array | undefined): this {
    this.#chunks.push(typeof data === "string" ? new TextEncoder().encode(data) : data);
    this.#wakeReader();
    return this;
  }

  /** Waits until the screen shows something. */
  async shows(pattern: RegExp): Promise<void> {
    while (!pattern.test(this.screen)) await new Promise<void>((resolve) => this.#wakeWatcher = resolve);
  }

  /** What a terminal of endless height would show, for text of one cell a character. */
  get screen(): string {
    const lines = [""];
    let [row, column] = [0, 0];
    // deno-lint-ignore no-control-regex -- these are what a terminal obeys
    for (const [text, digits, command] of this.transcript.matchAll(/\x1b\[([?\d;]*)(.)|[\r\n]|[^\x1b\r\n]+/g)) {
      if (command === "A") row -= Number(digits);
      else if (command === "G") column = Number(digits) - 1;
      else if (command === "J") lines.splice(row, Infinity, lines[row].slice(0, column));
      else if (command === "K") lines[row] = lines[row].slice(0, column);
      else if (text === "\r") column = 0;
      else if (text === "\n") [column, lines[++row]] = [0, ""];
      else if (command === undefined) {
        lines[row] = lines[row].slice(0, column).padEnd(column) + text + lines[row].slice(column + text.length);
        column += text.length;
      }
    }
    return lines.join("\n");
  }

  send(signal: Signal): void {
    this.#handlers.get(signal)!();
  }

  exit(status: number): void {
    this.forcedStatus = status;
  }

  variable(name: string): string | undefined {
    return this.#setup.variables?.[name];
  }

  changeFolder(path: string): void {
    this.folder = path;
  }

  onSignal(signal: Signal, handler: () => void): void {
    this.#handlers.set(signal, handler);
  }

  suspend(): void {
    if (!this.isRaw) this.suspensions++;
  }

  #outputTo(stream: "stdout" | "stderr"): Output {
    const { isTerminal, columns = 80, rows = 24, beforeWrite } = this.#setup;
    return {
      kind: isTerminal ? "terminal" : "pipe",
      size: () => ({ columns, rows }),
      write: async (data) => {
        if (stream === "stdout") await beforeWrite?.();
        const text = typeof data === "string" ? data : new TextDecoder().decode(data);
        this[stream] += text;
        this.transcript += text;
        this.#wakeWatcher();
      },
    };
  }
}

/** Runs the shell to its end, on one thread. */
export async function quern(args: string[], setup: Setup = {}): Promise<FakeTerminal & { status: number }> {
  const terminal = new FakeTerminal({ input: "", ...setup });
  return Object.assign(terminal, { status: await main(["-t1", ...args], terminal) });
}

/** The text of these lines. */
export function lines(...all: string[]): string {
  return all.map((line) => `${line}\n`).join("");
}

/** A query that outlasts any test. */
export const ENDLESS = "SELECT sum(value % 7) FROM range(1000000000000000);";
