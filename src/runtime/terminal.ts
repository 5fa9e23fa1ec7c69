// The process, as the shell sees it. The library never imports this file, so it may load `node:` modules at once.
import { fstatSync } from "node:fs";
import process from "node:process";
import { environmentVariable, isWindows } from "./host.ts";

/** Standard input. */
export interface Input {
  readonly isTerminal: boolean;
  /** The next bytes, which are the caller's to keep; undefined at the end. */
  read(): Promise<Uint8Array | undefined>;
  /** In raw mode a terminal hands over each key at once, Ctrl-C too, and echoes none. */
  setRaw(isRaw: boolean): void;
}

/** Standard output or standard error. */
export interface Output {
  readonly kind: "terminal" | "file" | "pipe";
  /** The size of a terminal, as it is now. */
  size(): { readonly columns: number; readonly rows: number };
  /** Resolves once the data has been taken. If the reader has gone, it rejects with `OutputClosed`. */
  write(data: string | Uint8Array): Promise<void>;
}

/** The ways in which a process is asked to stop. */
export type Signal = "SIGHUP" | "SIGINT" | "SIGTERM";

/** All that the shell knows of its process. */
export interface Terminal {
  readonly input: Input;
  readonly output: Output;
  readonly errors: Output;
  variable(name: string): string | undefined;
  changeFolder(path: string): void;
  /** Has `handler` called, in place of the process ending, whenever the signal comes. */
  onSignal(signal: Signal, handler: () => void): void;
  /** Ends the process at once. */
  exit(status: number): void;
  /** Does what Ctrl-Z does outside raw mode, where the system allows. It returns when the job is resumed. */
  suspend(): void;
}

/** The reader of a pipe has gone, as `head` does when it has seen enough. */
export class OutputClosed extends Error {}

/** Runs a program on the process's own streams, and exits with the status that it gives. */
export async function runInTerminal(program: (args: string[], terminal: Terminal) => Promise<number>): Promise<never> {
  const terminal: Terminal = {
    input: standardInput(),
    output: outputTo(process.stdout),
    errors: outputTo(process.stderr),
    variable: environmentVariable,
    changeFolder: (path) => process.chdir(path),
    onSignal(signal, handler): void {
      if (signal === "SIGINT" || !isWindows()) process.on(signal, handler);
    },
    exit: (status) => process.exit(status),
    suspend(): void {
      try {
        // The whole job, as the terminal would, so that a launcher such as `npm run` stops too.
        process.kill(0, "SIGTSTP");
      } catch {
        // Windows has no job control, and Deno may not allow it.
      }
    },
  };
  // A read of standard input may still be waiting, and would keep the process alive.
  process.exit(await program(process.argv.slice(2), terminal));
}

function standardInput(): Input {
  let chunks: AsyncIterator<Uint8Array> | undefined;
  return {
    get isTerminal(): boolean {
      return process.stdin.isTTY === true;
    },
    async read(): Promise<Uint8Array | undefined> {
      chunks ??= process.stdin[Symbol.asyncIterator]();
      return (await chunks.next()).value;
    },
    setRaw: (isRaw) => void process.stdin.setRawMode(isRaw),
  };
}

function outputTo(stream: typeof process.stdout | typeof process.stderr): Output {
  // Each write is told of its own failure; unheard, the event would end the process.
  stream.on("error", () => {});
  return {
    kind: stream.isTTY ? "terminal" : redirection(stream.fd),
    size: () => ({ columns: stream.columns || 80, rows: stream.rows || 24 }),
    write: (data) =>
      new Promise<void>((resolve, reject) => {
        stream.write(data, (error) => error ? reject(error) : resolve());
      }).catch((error) => {
        throw CLOSED_CODES.includes(error?.code) ? new OutputClosed() : error;
      }),
  };
}

const CLOSED_CODES: readonly unknown[] = ["EPIPE", "ECONNRESET", "ERR_STREAM_DESTROYED"];

function redirection(descriptor: number): "file" | "pipe" {
  try {
    return fstatSync(descriptor).isFile() ? "file" : "pipe";
  } catch {
    return "pipe";
  }
}
