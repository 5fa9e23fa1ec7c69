// Facts about the machine. Nothing here throws, or makes Deno prompt: what may not be known gets a default.
import { builtinModule } from "./builtin_module.ts";
import { cgroupMemoryLimit } from "./cgroup.ts";

/** A permission as Deno describes it. */
export type Permission =
  | { readonly name: "read" | "write"; readonly path: string }
  | { readonly name: "env"; readonly variable: string }
  | { readonly name: "sys"; readonly kind: string };

interface HostGlobals {
  readonly Bun?: unknown;
  readonly Deno?: {
    readonly permissions: { querySync(permission: Permission): { readonly state: string } };
    readonly build: { readonly os: string };
    cwd(): string;
    readTextFileSync(path: string): string;
    systemMemoryInfo(): { readonly total: number };
    readonly env: { get(name: string): string | undefined };
  };
  readonly process?: {
    readonly env?: Readonly<Record<string, string | undefined>>;
    readonly platform?: string;
    readonly versions?: { readonly node?: string };
    cwd?(): string;
    constrainedMemory?(): number | undefined;
  };
  readonly navigator?: {
    readonly hardwareConcurrency?: number;
    readonly deviceMemory?: number;
    readonly userAgent?: string;
  };
  readonly document?: { readonly baseURI: string };
  readonly location?: { readonly href: string };
}

interface Os {
  availableParallelism(): number;
  totalmem(): number;
}

/** Under Deno, merely touching `process` loads its Node layer, which is slow. */
const host = globalThis as unknown as HostGlobals;

const MEMORY_INFO: Permission = { name: "sys", kind: "systemMemoryInfo" };

const GIB = 2 ** 30;
const ASSUMED_MEMORY = 4 * GIB;

/** Whether the runtime has local files and `node:` modules, as a browser does not. */
export function hasLocalFiles(): boolean {
  return host.Deno !== undefined || host.process?.versions?.node !== undefined;
}

/** Whether this is the runtime of Cloudflare Workers. */
export function isWorkerd(): boolean {
  return host.Deno === undefined && host.navigator?.userAgent === "Cloudflare-Workers";
}

/** What a relative URL starts from in a browser. */
export function pageUrl(): string | undefined {
  return hasLocalFiles() ? undefined : host.document?.baseURI ?? host.location?.href;
}

export function isWindows(): boolean {
  return host.Deno ? host.Deno.build.os === "windows" : host.process?.platform === "win32";
}

/** Whether `fetch` can be made to leave a reply's Content-Encoding alone. Node's and a browser's always decode it. */
export function fetchCanKeepEncoding(): boolean {
  return host.Deno !== undefined || host.Bun !== undefined;
}

/** Whether an action is allowed without asking. Outside Deno, all are. */
export function isGranted(permission: Permission): boolean {
  return host.Deno === undefined || attempt(() => host.Deno?.permissions.querySync(permission).state) === "granted";
}

/** The number of threads that can run at once. */
export function coreCount(): number {
  return host.navigator?.hardwareConcurrency ??
    attempt(() => builtinModule<Os>("os")?.availableParallelism()) ?? 1;
}

let knownMemory: number | undefined;

/** The bytes of memory that the machine or container has; 4 GiB where the runtime will not say. */
export function totalMemory(): number {
  return knownMemory ??= Math.min(attempt(installedMemory) || ASSUMED_MEMORY, attempt(containerMemory) || Infinity);
}

function installedMemory(): number | undefined {
  if (!hasLocalFiles()) return (host.navigator?.deviceMemory ?? 0) * GIB;
  if (!isGranted(MEMORY_INFO)) return undefined;
  return host.Deno ? host.Deno.systemMemoryInfo().total : builtinModule<Os>("os")?.totalmem();
}

function containerMemory(): number | undefined {
  const { Deno } = host;
  if (!isGranted(MEMORY_INFO) || (Deno && Deno.build.os !== "linux")) return undefined;
  // Deno allows these files only with all permissions. Reading them saves loading its Node layer.
  const read = (path: string): string | undefined =>
    isGranted({ name: "read", path }) ? attempt(() => Deno?.readTextFileSync(path)) : undefined;
  return cgroupMemoryLimit(read) ?? host.process?.constrainedMemory?.();
}

/** An environment variable; undefined if it is unset, empty or not granted. */
export function environmentVariable(name: string): string | undefined {
  if (!isGranted({ name: "env", variable: name })) return undefined;
  return attempt(() => host.Deno ? host.Deno.env.get(name) : host.process?.env?.[name]) || undefined;
}

/** The system's folder for temporary files; undefined in a browser. */
export function temporaryFolder(): string | undefined {
  if (!hasLocalFiles()) return undefined;
  const named = environmentVariable("TMPDIR") ?? environmentVariable("TMP") ?? environmentVariable("TEMP");
  return named ?? (isWindows() ? "C:/Windows/Temp" : "/tmp");
}

/** The folder that relative paths start from; undefined in a browser. */
export function workingFolder(): string | undefined {
  return attempt(() => host.Deno ? host.Deno.cwd() : host.process?.cwd?.());
}

function attempt<Result>(ask: () => Result): Result | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

/** V8's limit includes the space for new objects, which cannot hold lasting ones. It is at most about this. */
const YOUNG_BYTES = 192 * 2 ** 20;
const YOUNG_SHARE = 0.4;

interface V8 {
  getHeapStatistics(): { readonly heap_size_limit: number; readonly used_heap_size: number };
}

/** How much more the JavaScript heap can hold before the process is ended; infinite where that is not known. */
export function heapRoom(): number {
  // Bun's heap has no limit, and its statistics take a walk over every object.
  const statistics = "Bun" in globalThis ? undefined : builtinModule<V8>("v8")?.getHeapStatistics();
  if (statistics === undefined) return Infinity;
  const { heap_size_limit: limit, used_heap_size: used } = statistics;
  return Math.max(0, limit - Math.min(YOUNG_BYTES, YOUNG_SHARE * limit) - used);
}
