// The files of a ZIP archive, listed and opened like any others.
import { QuernError } from "../../common/errors.ts";
import { checkRange } from "../errors.ts";
import type { ArchiveMember, FileInfo, FileSystem, ReadableFile } from "../file_system.ts";
import { displayLocation } from "../location.ts";
import { readDirectory } from "./directory.ts";
import { entryChunks } from "./entry.ts";

/** A member that is not read from start to end is expanded in memory, up to this size. */
const MAX_EXPANDED_BYTES = 2 ** 30;

/** The files that an archive holds. Their paths lead through it, as through a folder. */
export async function listMembers(
  fileSystem: FileSystem,
  archive: FileInfo,
  signal?: AbortSignal,
): Promise<FileInfo[]> {
  const file = await fileSystem.open(archive, signal);
  try {
    return (await readDirectory(file)).map((entry) => ({
      path: `${displayLocation(archive.path)}/${entry.name}`,
      size: entry.size,
      version: `${archive.version} ${entry.crc}`,
      member: { archive, entry },
    }));
  } catch (error) {
    const isOurs = error instanceof QuernError && error !== signal?.reason;
    throw isOurs ? error.with({ file: displayLocation(archive.path) }) : error;
  } finally {
    await file.close();
  }
}

export async function openMember(fileSystem: FileSystem, info: FileInfo, signal?: AbortSignal): Promise<ReadableFile> {
  const archive = await fileSystem.open(info.member!.archive, signal);
  const reader = new MemberReader(archive, info.member!);
  let queue: Promise<unknown> = Promise.resolve();
  function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = queue.then(work);
    queue = result.catch(() => {});
    return result;
  }
  return {
    ...info,
    signal,
    isSequential: true,
    read: (offset, length, target) =>
      inTurn(() => {
        checkRange(info, offset, length);
        return reader.read(offset, target ?? new Uint8Array(length));
      }),
    close: () => inTurn(() => reader.close()),
  };
}

/** The member that was last expanded. Each row group of a Parquet file opens it anew. */
let lastExpanded: { readonly key: string; readonly bytes: WeakRef<Uint8Array> } | undefined;

/** Streams for as long as reads come in order. */
class MemberReader {
  readonly #archive: ReadableFile;
  readonly #member: ArchiveMember;
  #chunks: AsyncGenerator<Uint8Array> | undefined;
  /** What is left of the last chunk, and where in the member that begins. */
  #held: Uint8Array = new Uint8Array(0);
  #position: number = 0;
  #expanded: Uint8Array | undefined;

  constructor(archive: ReadableFile, member: ArchiveMember) {
    this.#archive = archive;
    this.#member = member;
  }

  async read(offset: number, target: Uint8Array): Promise<Uint8Array> {
    if (offset !== 0 && offset !== this.#position) this.#expanded ??= await this.#expand();
    if (this.#expanded === undefined) return await this.#stream(offset, target);
    target.set(this.#expanded.subarray(offset, offset + target.length));
    return target;
  }

  async close(): Promise<void> {
    await this.#chunks?.return(undefined);
    await this.#archive.close();
  }

  async #stream(offset: number, target: Uint8Array): Promise<Uint8Array> {
    if (offset === 0) {
      await this.#chunks?.return(undefined);
      this.#chunks = entryChunks(this.#archive, this.#member.entry);
      this.#held = new Uint8Array(0);
    }
    for (let size = 0; size < target.length;) {
      if (this.#held.length === 0) this.#held = await this.#nextChunk();
      const piece = this.#held.subarray(0, target.length - size);
      target.set(piece, size);
      this.#held = this.#held.subarray(piece.length);
      size += piece.length;
    }
    this.#position = offset + target.length;
    return target;
  }

  /** The chunks end early only once an earlier read has failed. */
  async #nextChunk(): Promise<Uint8Array> {
    const next = await this.#chunks!.next();
    if (next.done) throw new QuernError("data", `"${this.#member.entry.name}" in the ZIP archive cannot be read on`);
    return next.value;
  }

  async #expand(): Promise<Uint8Array> {
    const { archive, entry } = this.#member;
    if (entry.size > MAX_EXPANDED_BYTES) {
      const reason = `A file of this format is read from an archive only up to ${MAX_EXPANDED_BYTES} bytes`;
      throw new QuernError("resources", reason, { hint: "Unzip it first." });
    }
    const key = JSON.stringify([archive.path, archive.version, entry]);
    const known = lastExpanded?.key === key ? lastExpanded.bytes.deref() : undefined;
    const bytes = known ?? await this.#stream(0, new Uint8Array(entry.size));
    lastExpanded = { key, bytes: new WeakRef(bytes) };
    return bytes;
  }
}
