// The one interface through which Quern reaches files, wherever they are.
import type { S3Credentials } from "./remote/options.ts";
import type { ZipEntry } from "./zip/directory.ts";

/** A file, as it was when listed. Plain data. */
export interface FileInfo {
  /** A path or URL that the file system that listed it can open. Folders are separated by `/`. */
  readonly path: string;
  /** The number of bytes. */
  readonly size: number;
  /** Changes whenever the contents do: a modification time or an ETag. Cached metadata is keyed by it. */
  readonly version: string;
  /** The bytes, if they had to be fetched to learn the size. @internal */
  readonly contents?: Uint8Array;
  /** Set for a file inside a ZIP archive. Only `openFile` opens it. @internal */
  readonly member?: ArchiveMember;
}

/** Where a file lies inside a ZIP archive. @internal */
export interface ArchiveMember {
  readonly archive: FileInfo;
  readonly entry: ZipEntry;
}

/** An open file, read by ranges. */
export interface ReadableFile extends FileInfo {
  /**
   * Reads a range of bytes.
   *
   * @param offset Where it begins.
   * @param length How many bytes it has.
   * @param target An array of that length, to fill and return.
   * @returns Exactly that many bytes. Fewer is an error.
   */
  read(offset: number, length: number, target?: Uint8Array): Promise<Uint8Array>;
  /**
   * Reads a range at once. Where a file has this, a reader can put off each read until it is needed.
   *
   * @param offset Where the range begins.
   * @param target The array to fill.
   */
  readSync?(offset: number, target: Uint8Array): void;
  /** Two ranges with a smaller gap than this are better read as one. */
  readonly mergeGap?: number;
  /**
   * Set for a pipe, whose bytes can be had only from here, once, as they come.
   *
   * @internal
   */
  readonly chunks?: AsyncIterable<Uint8Array>;
  /** Whether it is cheap to read only from start to end. @internal */
  readonly isSequential?: boolean;
  /** The signal that it was opened with. It also stops long work on the bytes, such as decompressing them. */
  readonly signal?: AbortSignal;
  /** Lets go of the file. */
  close(): Promise<void>;
}

/** A file being written. No reader sees any of it until `commit`. */
export interface WritableFile {
  /**
   * Appends to the file.
   *
   * @param bytes The bytes, which the caller may reuse once this resolves.
   */
  write(bytes: Uint8Array): Promise<void>;
  /** Ends the writing and lets go of handles and buffers, so that many files can await their commit. */
  seal?(): Promise<void>;
  /** Makes the file appear whole, in place of any older one. */
  commit(): Promise<void>;
  /** Discards what was written. */
  abort(): Promise<void>;
}

/** Plain data from which a worker can make its own copy of a built-in file system. */
export interface FileSystemRecipe {
  readonly kind: string;
  readonly options?: unknown;
}

/** How another program can fetch a file system's files for itself. @internal */
export interface DirectAccess {
  readonly protocol: "s3" | "http";
  /** The file's URL; undefined if that would hold a secret, or would not be enough to read the file by ranges. */
  url(file: FileInfo): string | undefined;
  /** Gives the keys that S3 requests are signed with, if they are. */
  credentials?(): Promise<S3Credentials>;
}

/** A place that holds files. Without `list` it has no folders, and without `create` it is read-only. */
export interface FileSystem {
  /**
   * Looks up a file.
   *
   * @param path The file's path or URL.
   * @param signal Stops the work.
   * @returns Its size and version; undefined if there is none, or only a folder.
   */
  stat(path: string, signal?: AbortSignal): Promise<FileInfo | undefined>;
  /**
   * Lists the files under a folder, at any depth and in any order.
   *
   * @param folder The folder's path or URL.
   * @param signal Stops the work.
   * @param enter Tells whether a subfolder is wanted. One that is not may be left out.
   * @param isSelective Whether `enter` is expected to refuse so much that a request for each folder is worth while.
   * @returns Each file, with a path that begins with `folder`; nothing if there is no such folder.
   */
  list?(
    folder: string,
    signal?: AbortSignal,
    enter?: (subfolder: string) => boolean,
    isSelective?: boolean,
  ): AsyncIterable<FileInfo>;
  /**
   * Opens a file. If it is no longer at that version, opening or reading it fails.
   *
   * @param file What `stat` or `list` gave.
   * @param signal Stops the work.
   * @returns The open file, which the caller must close.
   */
  open(file: FileInfo, signal?: AbortSignal): Promise<ReadableFile>;
  /**
   * Starts a file, making the folders above it.
   *
   * @param path The file's path or URL.
   * @param signal Stops the work.
   * @returns The file, which the caller must commit or abort.
   */
  create?(path: string, signal?: AbortSignal): Promise<WritableFile>;
  /**
   * Deletes a file.
   *
   * @param path The file's path or URL.
   */
  remove?(path: string): Promise<void>;
  /**
   * Looks for a pipe, which `stat` does not show.
   *
   * @param path The pipe's path.
   * @returns What reads the bytes that come from then on, until a signal stops it; undefined if there is no pipe.
   * @internal
   */
  pipe?(path: string): Promise<((signal: AbortSignal) => AsyncIterable<Uint8Array>) | undefined>;
  /** Whether a read takes so long that scans should make many at once, ahead of need. */
  readonly isRemote?: boolean;
  /** Without one, no engine is given the files. @internal */
  readonly directAccess?: DirectAccess;
  /** Without one, the files are read on the calling thread alone. */
  readonly recipe?: FileSystemRecipe;
}
