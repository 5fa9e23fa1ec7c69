// A stream can be read only once and only forwards, so it is kept as a file before it becomes a table.
import { QuernError } from "../common/errors.ts";
import type { FormatName } from "../formats/format.ts";
import { MemoryFileSystem } from "../fs/mod.ts";
import { temporaryFolder } from "../runtime/host.ts";
import { removeSpill, writeSpill } from "../runtime/spill_files.ts";
import type { Session } from "../session/session.ts";

/** A longer stream goes to a private temporary file. */
export const MAX_SPOOLED_IN_MEMORY = 8 * 2 ** 20;

const SCHEME = "pipe://";

/** How many bytes are looked at to tell the format. */
const HEAD_BYTES = 1024;

/** Over the first bytes, as Latin-1. What matches none is taken for CSV. */
const SIGNATURES: readonly (readonly [FormatName, RegExp])[] = [
  ["parquet", /^PAR1\p{Cc}/u],
  ["avro", /^Obj\p{Cc}/u],
  ["arrow", /^(?:ARROW1|\xff{4})/],
  ["json", /^(?:\xef\xbb\xbf)?\s*(?:\{\s*["}]|\[\s*[{\]])/],
];

export class Spool {
  readonly #session: Session;
  readonly #memory: MemoryFileSystem = new MemoryFileSystem();
  readonly #folders: string[] = [];

  /** The caller must `discard` it. */
  constructor(session: Session) {
    this.#session = session;
    session.fileSystems.register(SCHEME, this.#memory);
  }

  /** Keeps all of a stream, and tells where it is and what it seems to hold. `name` must be safe in a path. */
  async keep(name: string, chunks: AsyncIterable<Uint8Array>): Promise<{ location: string; format: FormatName }> {
    let held: Uint8Array[] = [];
    let head = "";
    let size = 0;
    let written = 0;
    let path: string | undefined;
    for await (const chunk of chunks) {
      head += String.fromCharCode(...chunk.subarray(0, HEAD_BYTES - head.length));
      held.push(chunk);
      size += chunk.length;
      if (size - written <= MAX_SPOOLED_IN_MEMORY) continue;
      writeSpill(path ??= `${this.#newFolder()}/${name}`, written, held);
      [held, written] = [[], size];
    }
    if (size === 0) throw new QuernError("io", `The input for the table "${name}" is empty`);
    if (path === undefined) this.#memory.set(name, new Blob(held as Uint8Array<ArrayBuffer>[]));
    else writeSpill(path, written, held);
    const format = SIGNATURES.find(([, signature]) => signature.test(head))?.[0] ?? "csv";
    return { location: path ?? SCHEME + name, format };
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
