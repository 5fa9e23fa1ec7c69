/**
 * File systems: local, in memory, HTTP and S3. The local and remote ones load on first use.
 *
 * A `FileSystem` lists paths and opens a `ReadableFile` or `WritableFile`. `FileSystems` finds the one for a path or
 * URL, within a policy's `Grants`.
 *
 * May import: common, deps, runtime, vector, compression.
 *
 * @module
 */
import { checkArity, checkObject } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { onDemand } from "../common/on_demand.ts";
import type { FileSystem, FileSystemRecipe } from "./file_system.ts";
import { adoptFileSystem } from "./foreign.ts";
import type { Grants } from "./guard.ts";
import { displayLocation, isWithin, localPath, resolvedInPage, schemeOf } from "./location.ts";
import { MemoryFileSystem, type StoredFile } from "./memory.ts";
import type { HttpOptions, S3Credentials, S3Options } from "./remote/options.ts";

export type { HttpOptions, S3Credentials, S3Options };
export type { Grants } from "./guard.ts";
export { displayLocation } from "./location.ts";
export { type FileContents, MemoryFileSystem } from "./memory.ts";

const loadGuard = onDemand(() => import("./guard.ts"));
const loadLocal = onDemand(() => import("./local.ts"));

/** A file system, and the path by which it knows a location. */
export interface ResolvedLocation {
  readonly fileSystem: FileSystem;
  readonly path: string;
}

const BUILT_IN_KINDS: ReadonlyMap<string, string> = new Map([
  ["file", "local"],
  ["http", "http"],
  ["https", "http"],
  ["s3", "s3"],
  ["s3a", "s3"],
  ["data", "inline"],
  ["blob", "inline"],
]);

/** The file systems of a session. */
export class FileSystems {
  readonly #registered: Map<string, FileSystem> = new Map();
  readonly #builtIn: Map<string, Promise<FileSystem>> = new Map();
  readonly #confined: WeakMap<Grants, WeakMap<FileSystem, FileSystem>> = new WeakMap();

  /** Serves the locations under `prefix`, such as `mem://` or `s3://bucket`. It is given them whole. */
  register(prefix: string, fileSystem: FileSystem): void {
    if (typeof prefix !== "string" || prefix === "") {
      throw new QuernError("config", 'A file system needs a prefix, such as "mem://"');
    }
    if (typeof fileSystem?.stat !== "function" || typeof fileSystem.open !== "function") {
      throw new QuernError("config", "A file system needs the methods stat and open");
    }
    const isBuiltIn = fileSystem.constructor === MemoryFileSystem || fileSystem.recipe !== undefined;
    this.#registered.set(
      prefix.endsWith(":") ? `${prefix}//` : prefix,
      isBuiltIn ? fileSystem : adoptFileSystem(fileSystem),
    );
  }

  /** The file system with the longest matching prefix, or else a built-in one; confined to `grants`, if given. */
  async resolve(location: string, grants?: Grants): Promise<ResolvedLocation> {
    const { fileSystem, path } = await this.#find(location);
    if (grants === undefined) return { fileSystem, path };
    const { confine } = await loadGuard();
    const guards = this.#confined.get(grants) ?? new WeakMap<FileSystem, FileSystem>();
    const guarded = guards.get(fileSystem) ?? confine(fileSystem, grants);
    this.#confined.set(grants, guards.set(fileSystem, guarded));
    return { fileSystem: guarded, path };
  }

  async #find(location: string): Promise<ResolvedLocation> {
    const prefixes = [...this.#registered.keys()].filter((prefix) => isWithin(location, prefix));
    const [longest] = prefixes.sort((a, b) => b.length - a.length);
    if (longest !== undefined) return { fileSystem: this.#registered.get(longest)!, path: location };

    const url = resolvedInPage(location);
    if (url !== location) return this.#find(url);
    const scheme = schemeOf(location) ?? "file";
    const kind = BUILT_IN_KINDS.get(scheme);
    if (kind === undefined) {
      const details = { file: displayLocation(location), hint: "Add one with registerFileSystem." };
      throw new QuernError("config", `No file system is registered for ${scheme}://`, details);
    }
    if (!this.#builtIn.has(kind)) this.#builtIn.set(kind, fromRecipe({ kind }));
    return { fileSystem: await this.#builtIn.get(kind)!, path: kind === "local" ? localPath(location) : location };
  }
}

/**
 * Makes a file system for `http://` and `https://` URLs, for where the default one will not do.
 *
 * @param options Headers, retries and timeouts.
 * @returns A file system for `registerFileSystem`.
 */
export async function httpFileSystem(options?: HttpOptions): Promise<FileSystem> {
  checkArity("httpFileSystem", arguments, 1);
  checkObject(options ?? {});
  return new (await import("./remote/http.ts")).HttpFileSystem(options);
}

/**
 * Makes a file system for `s3://bucket/key`, for where the environment does not give the settings.
 *
 * @param options The region, endpoint, credentials and retries.
 * @returns A file system for `registerFileSystem`.
 */
export async function s3FileSystem(options?: S3Options): Promise<FileSystem> {
  checkArity("s3FileSystem", arguments, 1);
  checkObject(options ?? {});
  return new (await import("./remote/s3.ts")).S3FileSystem(options);
}

/** Makes a built-in file system from its plain description, as a worker must. */
export async function fromRecipe({ kind, options }: FileSystemRecipe): Promise<FileSystem> {
  switch (kind) {
    case "local":
      return new (await loadLocal()).LocalFileSystem();
    case "inline":
      return new (await import("./inline.ts")).InlineFileSystem();
    case "memory":
      return (await import("./memory_recipe.ts")).postedFiles(options as Map<string, StoredFile>);
    case "http":
      return httpFileSystem(options as HttpOptions | undefined);
    case "s3":
      return s3FileSystem(options as S3Options | undefined);
    case "confined": {
      const { inner, grants } = options as { inner: FileSystemRecipe; grants: Grants };
      return (await loadGuard()).confine(await fromRecipe(inner), grants);
    }
    default:
      throw new QuernError("config", `There is no built-in file system of the kind "${kind}"`);
  }
}
