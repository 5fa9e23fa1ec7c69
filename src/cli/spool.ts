// A stream can be read only once and only forwards, so it is kept as a file before it becomes a table.
import { QuernError } from "../common/errors.ts";
import { MemoryFileSystem } from "../fs/mod.ts";
import { temporaryFolder } from "../runtime/host.ts";
import { removeSpill, writeSpill } from "../runtime/spill_files.ts";
import type { Session } from "../session/session.ts";

/** A longer stream goes to a private temporary file. */
export const MAX_SPOOLED_IN_MEMORY = 8 * 2 ** 20;

const SCHEME = "pipe://";

export class Spool {
  readonly #session: Session;
  readonly #memory: MemoryFileSystem = new MemoryFileSystem();
  readonly #folders: string[] = [];

  /** The caller must `discard` it. */
  constructor(session: Session) {
    this.#session = session;
    session.fileSystems.register(SCHEME, this.#memory);
  }

  /** Keeps all of a stream, and gives its location. `name` must be safe in a path. */
  async keep(name: string, chunks: AsyncIterable<Uint8Array>): Promise<string> {
    let held: Uint8Array[] = [];
    let size = 0;
    let written = 0;
    let path: string | undefined;
    for await (const chunk of chunks) {
      held.push(chunk);
      size += chunk.length;
      if (size - written <= MAX_SPOOLED_IN_MEMORY) continue;
      writeSpill(path ??= `${this.#newFolder()}/${name}`, written, held);
      [held, written] = [[], size];
    }
    if (size === 0) throw new QuernError("io", `The input for the table "${name}" is empty`);
    if (path === undefined) this.#memory.set(name, new Blob(held as Uint8Array<ArrayBuffer>[]));
    else writeSpill(path, written, held);
    return path ?? SCHEME + name;
  }

  discard(): void {
    this.#folders.forEach(removeSpill);
  }

  #newFolder(): string {
    const parent = this.#session.settings["runtime.temp_directory"] ?? temporaryFolder();
    this.#folders.push(`${parent}/quern-${crypto.randomUUID()}`);
    return this.#folders.at(-1)!;
  }
}
