import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import type { FunctionOf, SqlFunction } from "./function.ts";

/** The kinds that expressions call. */
const CALLED_KINDS = ["scalar", "aggregate", "window"] as const;

/** Functions by kind and name. It never changes: registering makes a new registry over the old one. */
export class FunctionRegistry {
  readonly #byKind: Readonly<Record<SqlFunction["kind"], Map<string, SqlFunction>>> = {
    scalar: new Map(),
    aggregate: new Map(),
    window: new Map(),
    table: new Map(),
  };
  readonly #base: FunctionRegistry | undefined;

  constructor(functions: Iterable<SqlFunction>, base?: FunctionRegistry) {
    this.#base = base;
    for (const definition of functions) {
      for (const name of namesOf(definition)) this.#byKind[definition.kind].set(name, definition);
    }
  }

  /** This registry and a user's function, which hides any of the same kind and name. */
  with(definition: SqlFunction): FunctionRegistry {
    if (this.#base === undefined) return new FunctionRegistry([definition], this);
    return new FunctionRegistry([...this.#own(), definition], this.#base);
  }

  /** This registry less a user's function. */
  without(definition: SqlFunction): FunctionRegistry {
    const others = [...this.#own()].filter((other) => other !== definition);
    return others.length === 0 ? this.#base! : new FunctionRegistry(others, this.#base);
  }

  /** The function with this name or alias. */
  find<Kind extends SqlFunction["kind"]>(kind: Kind, name: string): FunctionOf<Kind> | undefined {
    return this.#byKind[kind].get(name) as FunctionOf<Kind> | undefined ?? this.#base?.find(kind, name);
  }

  /** As `find`, but an unknown name is an error that suggests the nearest. */
  get<Kind extends SqlFunction["kind"]>(kind: Kind, name: string): FunctionOf<Kind> {
    const found = this.find(kind, name);
    if (found) return found;
    const suggestion = closestName(name, this.all().flatMap(namesOf));
    throw new QuernError("plan", `Cannot find function "${name}"`, { suggestion });
  }

  /** Readies this thread to run the functions of these names. Other names are skipped. */
  async load(names: Iterable<string>): Promise<void> {
    const definitions = [...names].flatMap((name) => CALLED_KINDS.map((kind) => this.find(kind, name)));
    await Promise.all(definitions.map((definition) => definition?.load?.()));
  }

  /** Whether the name means a user's function, which only the calling thread can run. */
  isUserDefined(kind: SqlFunction["kind"], name: string): boolean {
    return this.#base !== undefined && this.#byKind[kind].has(name);
  }

  /** Whether any name means a user's function. */
  get hasUserDefined(): boolean {
    return this.#base !== undefined;
  }

  /** Each function once. */
  all(): SqlFunction[] {
    const inherited = this.#base?.all().filter(({ kind, name }) => !this.isUserDefined(kind, name)) ?? [];
    return [...inherited, ...this.#own()];
  }

  #own(): Set<SqlFunction> {
    return new Set(Object.values(this.#byKind).flatMap((functions) => [...functions.values()]));
  }
}

function namesOf(definition: SqlFunction): string[] {
  return [definition.name, ...definition.aliases ?? []];
}
