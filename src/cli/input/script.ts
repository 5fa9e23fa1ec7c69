// Cuts text into statements and commands as it arrives, so that a script of any length runs in little memory.
import { QuernError } from "../../common/errors.ts";
import { MAX_SQL_LENGTH } from "../../sql/parser/limits.ts";
import { endOfLine, type Lexeme, lexemes } from "./lexemes.ts";

/** One statement, or one command. */
export interface Step {
  readonly kind: "sql" | "command";
  readonly text: string;
  /** The line of the script on which it begins, from 1. */
  readonly line: number;
  /** What stands before it on that line. */
  readonly lead: string;
}

export class ScriptSplitter {
  /** Whole lines, from the first that is not used up. */
  #text: string = "";
  /** What has come since the last line break. A token there may yet grow. */
  #partialLine: string = "";
  /** How far `#text` has been read. */
  #scanned: number = 0;
  /** Where the unfinished statement begins. */
  #start: number | undefined;
  /** The number and the bounds of the line on which the latest step began. */
  #line: { number: number; start: number; end: number } = { number: 0, start: 0, end: -1 };

  /** Whether the whole lines so far end within a statement or a comment. */
  get isUnfinished(): boolean {
    return this.#start !== undefined || this.#scanned < this.#text.length;
  }

  /** The steps that more text completes. */
  *push(more: string): Generator<Step> {
    const cut = more.lastIndexOf("\n") + 1;
    if (cut > 0) {
      this.#text += this.#partialLine + more.slice(0, cut);
      this.#partialLine = "";
      yield* this.#scan();
      this.#forgetUsedLines();
    }
    this.#partialLine += more.slice(cut);
    if (this.#text.length + this.#partialLine.length > MAX_SQL_LENGTH) {
      throw new QuernError("resources", `A statement or a line is longer than ${MAX_SQL_LENGTH} characters`);
    }
  }

  /** The steps that are left at the end. The last needs no semicolon. */
  *finish(): Generator<Step> {
    this.#text += this.#partialLine;
    yield* this.#scan();
    if (this.isUnfinished) yield this.#step("sql", this.#start ?? this.#scanned, this.#text.length);
  }

  *#scan(): Generator<Step> {
    for (const lexeme of lexemes(this.#text, this.#scanned, this.#start === undefined)) {
      if (lexeme.start < this.#scanned) continue;
      if (lexeme.kind === "unclosed") {
        // The lexer places an unclosed E'...' at its quote, which read from there would be a plain string.
        const isEscaped = lexeme.start > this.#scanned && /[eE]/.test(this.#text[lexeme.start - 1]);
        this.#scanned = isEscaped ? lexeme.start - 1 : lexeme.start;
        return;
      }
      const step = this.#take(lexeme);
      if (step) yield step;
    }
    this.#scanned = this.#text.length;
  }

  #take({ kind, key, start, end }: Lexeme): Step | undefined {
    this.#scanned = end;
    if (this.#start === undefined && kind === "command") return this.#step("command", start, end);
    if (this.#start === undefined && key === ";") return undefined;
    const first = this.#start ??= start;
    // Nothing that follows could mend a stray character, so the engine is to report it now.
    if (kind === "command" || kind === "invalid") this.#scanned = endOfLine(this.#text, end);
    else if (key !== ";") return undefined;
    this.#start = undefined;
    return this.#step("sql", first, this.#scanned);
  }

  #step(kind: Step["kind"], start: number, end: number): Step {
    this.#advanceTo(start);
    const text = this.#text;
    return { kind, text: text.slice(start, end), line: this.#line.number, lead: text.slice(this.#line.start, start) };
  }

  #advanceTo(offset: number): void {
    while (offset > this.#line.end) {
      const start = this.#line.end + 1;
      this.#line = { number: this.#line.number + 1, start, end: endOfLine(this.#text, start) };
    }
  }

  #forgetUsedLines(): void {
    this.#advanceTo(this.#start ?? this.#scanned);
    const { number, start } = this.#line;
    this.#text = this.#text.slice(start);
    this.#scanned -= start;
    if (this.#start !== undefined) this.#start -= start;
    this.#line = { number: number - 1, start: 0, end: -1 };
  }
}

/** The steps of a whole text. */
export function* stepsOf(text: string): Generator<Step> {
  const splitter = new ScriptSplitter();
  yield* splitter.push(text);
  yield* splitter.finish();
}

/** The steps of a stream of UTF-8, each as soon as its last line has come. */
export async function* streamSteps(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Step> {
  const splitter = new ScriptSplitter();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  const decode = (chunk?: Uint8Array): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch (cause) {
      const hint = "To read data from standard input, name it as a table with -.";
      throw new QuernError("parse", "The script is not UTF-8 text", { hint, cause });
    }
  };
  for await (const chunk of chunks) yield* splitter.push(decode(chunk));
  yield* splitter.push(decode());
  yield* splitter.finish();
}

/** Whether typed text is ready to run: it does not end within a statement. */
export function isComplete(text: string): boolean {
  const splitter = new ScriptSplitter();
  Array.from(splitter.push(`${text}\n`));
  return !splitter.isUnfinished;
}

/** An error in a step, with its line and column counted from the start of the script. */
export function placedInScript(error: QuernError, { text, line, lead }: Step): QuernError {
  const { span, sql } = error.details;
  if (span === undefined || sql !== text) return error;
  const before = "\n".repeat(line - 1) + lead;
  const moved = { start: span.start + before.length, end: span.end + before.length };
  return new QuernError(error.kind, error.reason, { ...error.details, sql: before + text, span: moved });
}
