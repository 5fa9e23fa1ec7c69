// The `node:` modules, got at once and out of a bundler's sight.

interface NodeProcess {
  readonly execPath?: string;
  readonly versions?: { readonly node?: string };
  getBuiltinModule?(name: string): unknown;
}

const host = globalThis as { readonly Deno?: unknown; readonly process?: NodeProcess };

/** Not a literal, so that a bundler for browsers does not follow it. */
const MODULE = ["node", "module"].join(":");

/** Stands in for `process.getBuiltinModule`, which came with Node 20.16. */
let requireModule: ((name: string) => unknown) | undefined;

/** Undefined in a browser and, in Node before 20.16, until `prepareBuiltinModules` is done. */
export function builtinModule<Module>(name: string): Module | undefined {
  return (requireModule ?? host.process?.getBuiltinModule)?.(`node:${name}`) as Module | undefined;
}

/** Something to await if `builtinModule` does not work yet. */
export function prepareBuiltinModules(): Promise<void> | undefined {
  const process = host.Deno ? undefined : host.process;
  if (requireModule || process?.getBuiltinModule || !process?.versions?.node || !process.execPath) return undefined;
  return import(/* @vite-ignore */ /* webpackIgnore: true */ MODULE).then(({ createRequire }) => {
    requireModule = createRequire(process.execPath);
  });
}
