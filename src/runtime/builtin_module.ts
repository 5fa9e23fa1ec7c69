/** A `node:` module, got at once and out of a bundler's sight; undefined in a browser. */
export function builtinModule<Module>(name: string): Module | undefined {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return process?.getBuiltinModule?.(`node:${name}`) as Module | undefined;
}
