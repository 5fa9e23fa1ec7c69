// Makes tables of the files on the command line, and of standard input.
import { sniffFormat } from "../catalog/listing/sniff_format.ts";
import { QuernError } from "../common/errors.ts";
import { untilAborted } from "../common/until_aborted.ts";
import type { FormatName } from "../formats/format.ts";
import { endingOf } from "../formats/registry.ts";
import { kindOfPath, readChunks } from "../runtime/shell_files.ts";
import type { Input } from "../runtime/terminal.ts";
import { openFiles } from "../session/file_tables.ts";
import { parse } from "../session/planning.ts";
import type { Session } from "../session/session.ts";
import { qualify, tablesNeeded } from "../sql/commands/mod.ts";
import { Spool } from "./spool.ts";
import { type NamedFile, STDIN_TABLE } from "./table_names.ts";

export class FileTables {
  readonly #session: Session;
  readonly #input: Input;
  readonly #format: FormatName | undefined;
  readonly #spool: Spool;
  #isInputTaken: boolean = false;

  /** Without `format`, each file's name or first bytes tell. The caller must `discard` it. */
  constructor(session: Session, input: Input, format: FormatName | undefined) {
    this.#session = session;
    this.#input = input;
    this.#format = format;
    this.#spool = new Spool(session);
  }

  async add({ name, location }: NamedFile, signal: AbortSignal): Promise<void> {
    const { catalogs, fileSystems, settings } = this.#session;
    const stream = location === "-" ? this.takeInput(signal) : streamAt(location);
    const path = stream ? await this.#spool.keep(name, stream) : location;
    const found = await fileSystems.resolve(path);
    const format = this.#format ?? endingOf(path).format ?? await sniffFormat(found.fileSystem, found.path, signal);
    const table = await openFiles(this.#session, path, { format, signal }).catch((error) => {
      if (!(error instanceof QuernError) || error.option !== "format") throw error;
      const hint = "Name the format with --input-format, or use a glob such as '*.csv'.";
      throw new QuernError(error.kind, error.reason, { ...error.details, hint });
    });
    catalogs.addTable(qualify({ parts: [{ text: name, quoted: true }] }, settings), table, "error");
  }

  /** Makes a table of piped input, if it has no other use and this statement is the first to read `stdin`. */
  async addInputFor(sql: string, signal: AbortSignal): Promise<void> {
    if (this.#isInputTaken || !/stdin/i.test(sql) || this.#input.isTerminal) return;
    const { catalogs, prepared, settings } = this.#session;
    const names = parse(this.#session, sql).flatMap(({ syntax }) => tablesNeeded(syntax, prepared, settings));
    const isWanted = names.some((name) => {
      const fullName = qualify(name, settings);
      return name.parts.length === 1 && fullName.table === STDIN_TABLE && !catalogs.hasTable(fullName);
    });
    if (isWanted) await this.add({ name: STDIN_TABLE, location: "-" }, signal);
  }

  /** The bytes of standard input, for the one use that it can have. */
  async *takeInput(signal: AbortSignal): AsyncGenerator<Uint8Array> {
    if (this.#isInputTaken) throw new QuernError("config", "Standard input can be read only once");
    this.#isInputTaken = true;
    while (true) {
      const chunk = await untilAborted(this.#input.read(), signal);
      if (chunk === undefined) return;
      yield chunk;
    }
  }

  discard(): void {
    this.#spool.discard();
  }
}

/** A named pipe, such as a shell makes of `<(command)`. */
function streamAt(location: string): AsyncIterable<Uint8Array> | undefined {
  return kindOfPath(location) === "stream" ? readChunks(location) : undefined;
}
