// The `quern` command, from its arguments to its exit status.
import { asQuernError, QuernError } from "../common/errors.ts";
import { inertText } from "../common/terminal_text.ts";
import { VERSION } from "../common/version.ts";
import { displayLocation } from "../fs/mod.ts";
import { kindOfPath } from "../runtime/shell_files.ts";
import { OutputClosed, type Signal, type Terminal } from "../runtime/terminal.ts";
import { quoteName } from "../sql/parser/keywords.ts";
import { type Invocation, parseArguments, usage } from "./arguments.ts";
import { Quit } from "./commands.ts";
import { spellName } from "./input/names.ts";
import { stepsOf } from "./input/script.ts";
import { errorText } from "./output/error_text.ts";
import { paintFor } from "./output/style.ts";
import { definitions } from "./output/text.ts";
import { Shell } from "./shell.ts";
import { type NamedFile, nameFiles } from "./table_names.ts";

/** A signal's status is 128 and its number, as Unix shells have it. */
const STATUS = { success: 0, failure: 1, misuse: 2, SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/** Does what the arguments say, and gives the exit status. */
export async function main(args: readonly string[], terminal: Terminal): Promise<number> {
  let invocation: Invocation;
  try {
    invocation = parseArguments(args);
  } catch (error) {
    const misuse = asQuernError(error, { hint: "quern --help lists the options." });
    await terminal.errors.write(errorText(misuse, paintFor(terminal, terminal.errors, "auto")));
    return STATUS.misuse;
  }
  const shell = new Shell(terminal, invocation);
  const ending = endingOnSignal(shell);
  try {
    await executeInvocation(shell, invocation, ending);
    return STATUS.success;
  } catch (error) {
    if (ending.aborted) return STATUS[ending.reason as Signal];
    if (error instanceof Quit || error instanceof OutputClosed) return STATUS.success;
    // With standard error closed as well, the status is all that can be said.
    await shell.report(error).catch(() => {});
    return STATUS.failure;
  } finally {
    shell.close();
  }
}

/** Stopping in good order removes spill files and half-written ones. A second signal ends the process at once. */
function endingOnSignal(shell: Shell): AbortSignal {
  const ending = new AbortController();
  const { terminal } = shell;
  const end = (signal: Signal): void => ending.signal.aborted ? terminal.exit(STATUS[signal]) : ending.abort(signal);
  terminal.onSignal("SIGINT", () => shell.user ? shell.user.interrupt() : end("SIGINT"));
  terminal.onSignal("SIGTERM", () => end("SIGTERM"));
  // Under `nohup`, input is not a terminal and a hang-up must stay ignored.
  if (terminal.input.isTerminal) terminal.onSignal("SIGHUP", () => ending.abort("SIGHUP"));
  return ending.signal;
}

async function executeInvocation(shell: Shell, invocation: Invocation, signal: AbortSignal): Promise<void> {
  const { terminal } = shell;
  const { action, folder, scripts, startup, summarizes } = invocation;
  if (action !== "run") return await terminal.output.write(action === "help" ? usage() : `quern ${VERSION}\n`);
  if (folder !== undefined) {
    if (kindOfPath(folder) !== "folder") throw new QuernError("io", "There is no such folder", { file: folder });
    terminal.changeFolder(folder);
  }
  const files = nameFiles(invocation.tables);
  const piped = files.find(({ location }) => location === "-");
  const isInteractive = scripts.length === 0 && !summarizes && piped === undefined && terminal.input.isTerminal;

  for (const path of startup) await shell.runFile(path, signal);
  if (isInteractive && startup.length === 0) await runUsersStartup(shell, signal);
  for (const file of files) await shell.files.add(file, signal);
  for (const script of scripts) {
    await ("text" in script ? shell.run(stepsOf(script.text), signal) : shell.runFile(script.path, signal));
  }
  if (summarizes) {
    const { printSummaries } = await import("./summarize.ts");
    return await printSummaries(shell, files.map(({ name }) => name), signal);
  }
  if (scripts.length > 0) return;
  if (isInteractive) return await interact(shell, files, signal);
  await (piped ? shell.query(`SELECT * FROM ${quoteName(piped.name)}`, signal) : shell.runFile("-", signal));
}

/** A fault in it does not keep the user from the prompt. */
async function runUsersStartup(shell: Shell, signal: AbortSignal): Promise<void> {
  const path = inHomeFolder(shell.terminal, ".quernrc");
  if (path === undefined || kindOfPath(path) !== "file") return;
  await shell.runFile(path, signal).catch((error) => {
    if (signal.aborted || error instanceof Quit) throw error;
    return shell.report(error);
  });
}

async function interact(shell: Shell, files: readonly NamedFile[], signal: AbortSignal): Promise<void> {
  const { terminal, paintErrors: paint } = shell;
  const [{ converse }, { History }] = await Promise.all([import("./interactive.ts"), import("./input/history.ts")]);
  if (!shell.isQuiet) {
    const advice = paint("faint", "End statements with ; and type \\? for help, \\q to quit.");
    const tables = definitions(files.map(({ name, location }) => {
      return [spellName(name), paint("faint", inertText(displayLocation(location)))];
    }));
    await terminal.errors.write(`${paint("strong", `Quern ${VERSION}`)}  ${advice}\n${tables && `Tables:\n${tables}`}`);
  }
  const history = new History(terminal.variable("QUERN_HISTORY") ?? inHomeFolder(terminal, ".quern_history"));
  await converse(shell, history, signal);
}

function inHomeFolder(terminal: Terminal, name: string): string | undefined {
  const home = terminal.variable("HOME") ?? terminal.variable("USERPROFILE");
  return home && `${home}/${name}`;
}
