// Runs statements, commands and scripts against one session, and prints what comes of them.
import { messageOf, QuernError } from "../common/errors.ts";
import { publicError } from "../common/public_error.ts";
import { untilAborted } from "../common/until_aborted.ts";
import { RevisablePlan } from "../session/revisable_plan.ts";
import type { Plan } from "../plan/plan.ts";
import { readChunks } from "../runtime/shell_files.ts";
import { type Output, OutputClosed, type Terminal } from "../runtime/terminal.ts";
import type { RunOptions } from "../session/execution.ts";
import { streamResult } from "../session/results.ts";
import { Session } from "../session/session.ts";
import { runSql } from "../session/statements.ts";
import { appendTextRows, type TextRow } from "../values/text_table.ts";
import type { Invocation } from "./arguments.ts";
import { runCommand } from "./commands.ts";
import { FileTables } from "./file_tables.ts";
import { placedInScript, type Step, streamSteps } from "./input/script.ts";
import { errorText } from "./output/error_text.ts";
import type { PrintOptions } from "./output/print_options.ts";
import { type Destination, type Printed, printResult } from "./output/print_result.ts";
import { ProgressBar } from "./output/progress.ts";
import { canRedraw, type Paint, paintFor } from "./output/style.ts";
import { counted, duration } from "./output/text.ts";

/** How deep `\i` may nest, so that a script that includes itself ends. */
const MAX_SCRIPT_DEPTH = 32;

/** Writing may never wait, so it pauses this often for keys and signals to be heard. */
const LISTEN_EVERY_MS = 30;

/** An error, and the script and line where it arose. */
class ScriptFailure extends Error {
  readonly error: QuernError;
  readonly place: string;

  constructor(error: QuernError, place: string) {
    super(error.message);
    this.error = error;
    this.place = place;
  }
}

export class Shell {
  readonly terminal: Terminal;
  readonly session: Session;
  readonly files: FileTables;
  readonly print: PrintOptions;
  /** For standard output. */
  readonly paint: Paint;
  /** For standard error, where all but results goes. */
  readonly paintErrors: Paint;
  isQuiet: boolean;
  /** Set once someone is at the prompt. `interrupt` cancels their query, if one is running. */
  user: { interrupt(): void } | undefined;
  #scriptDepth: number = 0;

  /** The caller must `close` it. */
  constructor(terminal: Terminal, { settings, print, color, isQuiet, inputFormat }: Invocation) {
    this.terminal = terminal;
    this.session = new Session({ settings: { "format.null": "NULL", ...settings } });
    this.files = new FileTables(this.session, terminal.input, inputFormat);
    this.print = print;
    this.paint = paintFor(terminal, terminal.output, color);
    this.paintErrors = paintFor(terminal, terminal.errors, color);
    this.isQuiet = isQuiet;
  }

  /** Runs steps until one fails. `source` names the script that they are from. */
  async run(steps: Iterable<Step> | AsyncIterable<Step>, signal: AbortSignal, source?: string): Promise<void> {
    for await (const step of steps) {
      signal.throwIfAborted();
      try {
        await (step.kind === "sql" ? this.query(step.text, signal) : runCommand(this, step.text, signal));
      } catch (thrown) {
        if (!(thrown instanceof QuernError)) throw thrown;
        const error = placedInScript(thrown, step);
        if (source === undefined) throw error;
        throw new ScriptFailure(error, `${source}:${error === thrown ? step.line : error.line}`);
      }
    }
  }

  /** Runs a script. The path `-` is standard input. */
  async runFile(path: string, signal: AbortSignal): Promise<void> {
    if (this.#scriptDepth === MAX_SCRIPT_DEPTH) {
      throw new QuernError("resources", `Scripts include each other more than ${MAX_SCRIPT_DEPTH} deep`);
    }
    const source = path === "-" ? "stdin" : path;
    this.#scriptDepth++;
    try {
      await this.run(streamSteps(path === "-" ? this.files.takeInput(signal) : readChunks(path)), signal, source);
    } catch (error) {
      throw error instanceof QuernError ? error.with({ file: source }) : error;
    } finally {
      this.#scriptDepth--;
    }
  }

  /** Runs one statement. A `listing` is the shell's own, and is printed whole and without a timing. */
  async query(sql: string, signal: AbortSignal, role: Destination["role"] = "statement"): Promise<void> {
    const { terminal, paint } = this;
    await this.files.addInputFor(sql, signal).catch((error) => {
      throw signal.aborted ? error : publicError(error, sql);
    });
    const start = performance.now();
    const showsProgress = !this.isQuiet && canRedraw(terminal, terminal.errors);
    const bar = showsProgress ? new ProgressBar(terminal.errors, this.paintErrors) : undefined;
    const watching: RunOptions = { signal, onProgress: bar && ((progress) => bar.update(progress)) };
    const output = stoppable(bar?.beside(terminal.output) ?? terminal.output, signal);
    const options = role === "listing" ? { ...this.print, maxrows: Infinity } : this.print;
    const printed = await this.#execute(sql, watching, { output, options, paint, role }).finally(() => bar?.stop());
    if (role === "statement") await this.#sumUp(printed, performance.now() - start);
  }

  /** The rows of one of the shell's own queries, as text. */
  async textRows(sql: string, signal: AbortSignal): Promise<TextRow[]> {
    const plan = await runSql(this.session, sql, { signal });
    const rows: TextRow[] = [];
    for await (const batch of streamResult(this.session, plan, { signal })) appendTextRows(rows, batch, plan.schema);
    return rows;
  }

  /** Says something beside the results, if a person is reading them. */
  async remark(text: string): Promise<void> {
    if (this.terminal.output.kind === "terminal") await this.note(text);
  }

  /** Says something on standard error, unless the shell is to be quiet. */
  async note(text: string): Promise<void> {
    if (!this.isQuiet) await this.terminal.errors.write(`${this.paintErrors("faint", text)}\n`);
  }

  /** Prints anything that was thrown. */
  report(thrown: unknown): Promise<void> {
    const { error, place } = thrown instanceof ScriptFailure
      ? thrown
      : { error: publicError(thrown), place: undefined };
    return this.terminal.errors.write(errorText(error, this.paintErrors, place));
  }

  close(): void {
    this.session.close();
    this.files.discard();
  }

  /** Undefined for a statement that has no result, such as `SET`. */
  async #execute(sql: string, run: RunOptions, target: Omit<Destination, "settings">): Promise<Printed | undefined> {
    const { session } = this;
    const build = (): Promise<Plan> => runSql(session, sql, run);
    const plan = await build();
    if (plan.schema.length === 0 && plan.kind === "values" && plan.rows.length === 0) return undefined;
    const destination = { ...target, settings: session.settings };
    const revisable = new RevisablePlan(session, plan, { build });
    const batches = await revisable.started(run, (current) => streamResult(session, current, run));
    return await printResult(revisable.current.schema, batches, destination);
  }

  #sumUp(printed: Printed | undefined, milliseconds: number): Promise<void> {
    if (printed === undefined) return this.remark(`Done in ${duration(milliseconds)}`);
    const { rows, shownRows, columns, hiddenColumns, cappedCells } = printed;
    const lifting = (limit: keyof PrintOptions): string => this.user ? `\\pset ${limit} inf` : `--${limit} inf`;
    const allColumns = this.user ? "\\x" : "--format record";
    const omissions = [
      ...shownRows < rows ? [`${shownRows} shown: ${lifting("maxrows")} for all`] : [],
      ...hiddenColumns > 0 ? [`${counted(hiddenColumns, "column")} hidden: ${allColumns} for all`] : [],
      ...cappedCells > 0 ? [`${counted(cappedCells, "cell")} cut short: ${lifting("maxlines")} for all`] : [],
    ];
    const ofColumns = this.terminal.output.kind === "terminal" ? `, ${counted(columns, "column")}` : "";
    const summary = `${counted(rows, "row")}${ofColumns} in ${duration(milliseconds)}`;
    return omissions.length === 0 ? this.remark(summary) : this.note(`${summary} (${omissions.join("; ")})`);
  }
}

/** An output that a cancelled statement neither writes to nor waits for. */
function stoppable(output: Output, signal: AbortSignal): Output {
  let lastPause = performance.now();
  return {
    ...output,
    async write(data): Promise<void> {
      if (performance.now() - lastPause > LISTEN_EVERY_MS) {
        await new Promise((resolve) => setTimeout(resolve));
        lastPause = performance.now();
      }
      signal.throwIfAborted();
      const writing = output.write(data).catch((cause) => {
        if (cause instanceof OutputClosed) throw cause;
        throw new QuernError("io", `Cannot write the result: ${messageOf(cause)}`, { cause });
      });
      await untilAborted(writing, signal);
    },
  };
}
