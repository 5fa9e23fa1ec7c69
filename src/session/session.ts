// All that a context holds. The modules around it plan and run statements against this; users never see it.
import { checkText } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import type { Deadline } from "../common/meter.ts";
import { callUserCode } from "../common/public_error.ts";
import type { SettingKey, Settings } from "../common/settings.ts";
import { MemoryPool } from "../exec/mod.ts";
import { FileSystems, type Grants } from "../fs/mod.ts";
import { BUILTIN_FUNCTIONS } from "../functions/builtins.ts";
import type { SqlFunction } from "../functions/function.ts";
import type { FunctionRegistry } from "../functions/registry.ts";
import type { OptimizerContext, OptimizerRule } from "../optimizer/mod.ts";
import type { LiteralExpr } from "../plan/expr.ts";
import type { BindContext } from "../sql/binder/context.ts";
import type { Macro } from "../sql/binder/macro.ts";
import type { PreparedStatement } from "../sql/commands/mod.ts";
import { Catalogs } from "./catalogs.ts";
import { initialSettings, type SessionOptions, withSetting } from "./configuration.ts";
import { constantEvaluator } from "./constants.ts";
import { Dialects } from "./dialects.ts";
import { PathTables } from "./path_tables.ts";
import { checkedPolicy, checkNotLoosened, type Policy } from "./policy.ts";

/** What binding, optimizing and evaluating need of a session, but for its tables. */
export type PlanContext = OptimizerContext & Pick<BindContext, "macros" | "variables">;

let lastMicrosecond = 0;

/** The time in nanoseconds since 1970. It never repeats, so a later statement always has a later `now()`. */
function nextInstant(): bigint {
  lastMicrosecond = Math.max(lastMicrosecond + 1, Date.now() * 1000);
  return BigInt(lastMicrosecond) * 1000n;
}

export class Session {
  readonly catalogs: Catalogs;
  readonly dialects: Dialects = new Dialects();
  readonly fileSystems: FileSystems = new FileSystems();
  readonly pathTables: PathTables = new PathTables();
  readonly prepared: Map<string, PreparedStatement> = new Map();
  rules: readonly OptimizerRule[] = [];
  /** Sends work to other databases. It is set once there is an engine, or one has been attached. */
  remoteRule: OptimizerRule | undefined;
  readonly memory: MemoryPool;
  readonly policy: Policy | undefined;
  /** The only files that SQL may name. Undefined without a policy. */
  readonly grants: Grants | undefined;
  /** How to stop each statement that is running. */
  readonly running: Set<AbortController> = new Set();
  /** Each change makes a new map, so a statement sees these as they were when it began. */
  macros: ReadonlyMap<string, Macro> = new Map();
  variables: ReadonlyMap<string, LiteralExpr> = new Map();
  readonly #initialSettings: Settings;
  /** In bytes, even where the setting leaves it to the machine. */
  readonly #initialMemoryLimit: number;
  #settings: Settings;
  #functions: FunctionRegistry = BUILTIN_FUNCTIONS;
  #isClosed: boolean = false;

  constructor(options: SessionOptions) {
    this.#settings = initialSettings(options, this.dialects);
    this.memory = new MemoryPool(this.#settings["runtime.memory_limit"] ?? undefined);
    this.#initialSettings = this.#settings;
    this.catalogs = new Catalogs(this.#settings);
    this.policy = options.policy === undefined ? undefined : checkedPolicy(options.policy);
    this.grants = this.policy &&
      { read: this.policy.read?.map(String) ?? [], write: this.policy.write?.map(String) ?? [] };
    this.#initialMemoryLimit = this.memory.limit;
    this.remoteRule = options.engine?.fileRule;
    if (options.engine !== undefined && !this.remoteRule) {
      throw new QuernError("config", "The option engine takes clickHouse(client)", { option: "engine" });
    }
  }

  get settings(): Settings {
    return this.#settings;
  }

  /** What the tables in memory may hold. Lowering the memory limit for queries does not lower it. */
  get storageLimit(): number {
    return Math.max(this.memory.limit, this.#initialMemoryLimit);
  }

  get functions(): FunctionRegistry {
    return this.#functions;
  }

  /** Adds a user's function, in place of any of the same kind and name. */
  registerFunction(definition: SqlFunction): void {
    this.#functions = this.#functions.with(definition);
    this.dropMacros([definition.name, ...definition.aliases ?? []]);
  }

  /** Removes a user's function, with its aliases, and tells whether there was one. */
  deregisterFunction(kind: SqlFunction["kind"], given: string): boolean {
    checkText(given, "A function's name");
    const name = [given, given.toLowerCase()].find((name) => this.#functions.isUserDefined(kind, name));
    if (name !== undefined) this.#functions = this.#functions.without(this.#functions.get(kind, name));
    return name !== undefined;
  }

  /** Removes those of the names that `CREATE FUNCTION` made. */
  dropMacros(names: readonly string[]): void {
    this.macros = new Map([...this.macros].filter(([name]) => !names.includes(name)));
  }

  /** Gives `@name` a value. Its case does not matter. */
  setVariable(name: string, value: LiteralExpr): void {
    checkText(name, "A variable's name");
    if (!/^@@?[\p{L}_][\p{L}\p{N}_]*$/u.test(name)) {
      throw new QuernError("config", `A variable's name is @ or @@ and a word, not "${name}"`);
    }
    this.variables = new Map(this.variables).set(name.toLowerCase(), value);
  }

  /** Removes the user's rules of this name, and tells whether there were any. */
  removeRule(name: string): boolean {
    checkText(name, "A rule's name");
    const { length } = this.rules;
    this.rules = this.rules.filter((rule) => rule.name !== name);
    return this.rules.length < length;
  }

  /** Adds a user's optimizer rule. */
  addRule(rule: OptimizerRule): void {
    const isRule = typeof rule?.name === "string" && typeof rule.rewrite === "function";
    if (!isRule || !["top-down", "bottom-up", "root"].includes(rule.order)) {
      throw new QuernError("config", 'A rule needs a name, a rewrite and an order: "top-down", "bottom-up" or "root"');
    }
    const { name, order, appliesTo } = rule;
    if (appliesTo !== undefined && !Array.isArray(appliesTo)) {
      throw new QuernError("config", "appliesTo must be a list of kinds of node", { option: "appliesTo" });
    }
    const rewrite: OptimizerRule["rewrite"] = (plan, context) => {
      const rewritten = callUserCode(`The rule "${name}"`, () => rule.rewrite(plan, context));
      if (rewritten?.schema?.length === plan.schema.length) return rewritten;
      throw new QuernError("plan", `The rule "${name}" must give a plan with the same columns`);
    };
    this.rules = [...this.rules, { name, order, appliesTo, rewrite }];
  }

  /** `SET`; or, with no value, `RESET` to what the context was made with. */
  set(key: SettingKey, value?: string): void {
    const initial = this.#initialSettings[key];
    const settings = value === undefined
      ? { ...this.#settings, [key]: initial }
      : withSetting(this.#settings, key, value, this.dialects);
    if (this.policy && settings[key] !== initial) {
      checkNotLoosened(key, settings[key], key === "runtime.memory_limit" ? this.#initialMemoryLimit : initial);
    }
    if (key === "runtime.memory_limit") this.memory.setLimit(settings[key] ?? undefined);
    this.#settings = settings;
  }

  /** What building, optimizing and evaluating need, as of this instant. */
  planContext(deadline?: Deadline): PlanContext {
    const environment = { settings: this.#settings, now: nextInstant(), deadline };
    const functions = this.#functions;
    const { macros, variables } = this;
    return { functions, environment, macros, variables, evaluate: constantEvaluator({ functions, environment }) };
  }

  checkOpen(): void {
    if (this.#isClosed) throw closedError();
  }

  /** Stops whatever is running, and lets go of the tables. */
  close(): void {
    this.#isClosed = true;
    for (const controller of this.running) controller.abort(closedError());
    this.catalogs.clear();
    this.prepared.clear();
    this.macros = new Map();
  }
}

function closedError(): QuernError {
  return new QuernError("execution", "The context is closed");
}
