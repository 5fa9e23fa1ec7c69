// One statement from start to end: its clock, its cancelling, its memory and the queries that it runs.
import type { ListingServices } from "../catalog/listing/mod.ts";
import { checkSignal } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { timedOut } from "../common/meter.ts";
import { callUserCode, publicError } from "../common/public_error.ts";
import { onAbort } from "../common/until_aborted.ts";
import { closeAccount, type MemoryAccount, Reservation } from "../exec/memory/pool.ts";
import {
  execute,
  executePacked,
  type ExecutionContext,
  type PhysicalPlan,
  type Profile,
  type Progress,
} from "../exec/mod.ts";
import type { Packed, Packing } from "../exec/pipeline/packer.ts";
import type { Grants } from "../fs/mod.ts";
import type { FunctionRegistry } from "../functions/registry.ts";
import type { WriteRequest } from "../plan/catalog.ts";
import { nodesOf, visitPlanExprs } from "../plan/copy_plan.ts";
import type { Expr } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import type { TableSource } from "../plan/table_source.ts";
import { someExpr } from "../plan/walk_expr.ts";
import type { Batch } from "../vector/vector.ts";
import { loadExtras } from "./load_extras.ts";
import type { PlanContext, Session } from "./session.ts";

/** How a query or statement can be watched and stopped. */
export interface RunOptions {
  /** Stops the execution, which then throws the signal's reason. */
  readonly signal?: AbortSignal;
  /** Told now and then how much has been read. */
  readonly onProgress?: (progress: Progress) => void;
}

/** Who asked for an execution. Only the paths that SQL names are confined by a policy. */
export type Origin = "sql" | "host";

/** The work of a plan that runs inside a scan is counted as that scan's. */
const UNWATCHED = { onProgress: undefined, onPlanned: undefined, profile: undefined } as const;

export class Execution {
  readonly session: Session;
  readonly context: PlanContext;
  readonly signal: AbortSignal;
  readonly grants: Grants | undefined;
  /** Set for `EXPLAIN ANALYZE`, to be told of each query that is run. */
  trace: { readonly profile: Profile; readonly plans: PhysicalPlan[] } | undefined;
  readonly #controller: AbortController = new AbortController();
  readonly #options: RunOptions;
  readonly #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #stopWatching: (() => void) | undefined;
  readonly #snapshots: Map<TableSource, TableSource> = new Map();
  #held: { readonly account: MemoryAccount; readonly reservation: Reservation } | undefined;

  /** The caller must `end` it. */
  constructor(session: Session, options: RunOptions, origin: Origin) {
    session.checkOpen();
    checkRunOptions(options);
    const { signal } = options;
    this.session = session;
    const timeoutMs = session.policy?.timeoutMs;
    const deadline = timeoutMs === undefined ? undefined : { at: Date.now() + timeoutMs, timeoutMs };
    this.context = session.planContext(deadline);
    this.signal = this.#controller.signal;
    this.grants = origin === "sql" ? session.grants : undefined;
    this.#options = options;
    this.#stopWatching = signal && onAbort(signal, () => this.#controller.abort(signal.reason));
    session.running.add(this.#controller);
    if (deadline) this.#timer = setTimeout(() => this.#controller.abort(timedOut(deadline)), timeoutMs);
  }

  executionContext(): ExecutionContext {
    const { functions, environment } = this.context;
    const { onProgress } = this.#options;
    return {
      functions,
      environment,
      memory: this.session.memory,
      tempDirectory: environment.settings["runtime.temp_directory"] ?? undefined,
      snapshots: this.#snapshots,
      executeInner: (plan, signal) => execute(plan, { ...this.#contextFor(plan), ...UNWATCHED, signal }),
      signal: this.signal,
      onProgress: onProgress && ((progress) => callUserCode("onProgress", () => onProgress(progress))),
      profile: this.trace?.profile,
    };
  }

  /** Has its queries see the tables of a plan as they are now. */
  takeSnapshots(plan: Plan): void {
    for (const node of nodesOf(plan)) {
      if (node.kind === "scan" && node.source.snapshot) this.#snapshots.set(node.source, node.source.snapshot());
    }
  }

  /** Fetches the code of a plan's functions, so that the optimizer can compute their constant calls. */
  loadFunctions(plan: Plan): Promise<void> {
    const { functions } = this.context;
    return functions.load(functionsToLoad(plan, functions));
  }

  /** The rows of an optimized plan. */
  execute(optimized: Plan): AsyncGenerator<Batch> {
    return execute(optimized, this.#contextFor(optimized));
  }

  /** The same, in the form that `packing` gives them. */
  executePacked<Output extends Packed>(optimized: Plan, packing: Packing<Output>): AsyncGenerator<Output> {
    return executePacked(optimized, this.#contextFor(optimized), packing);
  }

  #contextFor(optimized: Plan): ExecutionContext {
    return {
      ...this.executionContext(),
      functionsToLoad: functionsToLoad(optimized, this.context.functions),
      onPlanned: (physical) => this.trace?.plans.push(physical),
    };
  }

  writeRequest(): WriteRequest {
    return {
      settings: this.context.environment.settings,
      signal: this.signal,
      reserve: (bytes) => this.#reserve(bytes),
    };
  }

  listingServices(): ListingServices {
    const { session, grants, signal } = this;
    const { fileSystems, settings } = session;
    return { fileSystems, settings, grants, signal, mayBeTrue: constantTestOf(session) };
  }

  /** What the caller is to be thrown in place of `error`. */
  failure(error: unknown, sql?: string): unknown {
    return this.signal.aborted ? this.signal.reason : publicError(error, sql);
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#stopWatching?.();
    this.session.running.delete(this.#controller);
    if (this.#held) closeAccount(this.#held.account);
  }

  #reserve(bytes: number): void {
    if (this.#held === undefined) {
      const account = this.session.memory.open(new Int32Array(1));
      this.#held = { account, reservation: new Reservation(account, { name: "Storing rows in a table" }) };
    }
    this.#held.reservation.resize(this.#held.reservation.bytes + bytes);
  }
}

/** Does some work as one execution. `sql` is the text that its errors point into. */
export async function withExecution<Result>(
  session: Session,
  options: RunOptions & { readonly origin: Origin; readonly sql?: string },
  work: (execution: Execution) => Promise<Result>,
): Promise<Result> {
  const execution = new Execution(session, options, options.origin);
  try {
    return await work(execution);
  } catch (error) {
    throw await advised(execution.failure(error, options.sql));
  } finally {
    execution.end();
  }
}

/** An error at a place in some SQL may have advice. If that cannot be loaded, the error still comes. */
async function advised(error: unknown): Promise<unknown> {
  if (!(error instanceof QuernError) || error.excerpt === undefined) return error;
  return (await loadExtras().catch(() => undefined))?.withAdvice(error) ?? error;
}

function functionsToLoad(plan: Plan, functions: FunctionRegistry): string[] {
  const names = new Set<string>();
  visitPlanExprs(plan, (part) => {
    if (part.kind === "call" && functions.find("scalar", part.name)?.load) names.add(part.name);
    if (part.kind === "aggregate" && functions.find("aggregate", part.name)?.load) names.add(part.name);
    if (part.kind === "window" && functions.find(part.of, part.name)?.load) names.add(part.name);
  });
  return [...names];
}

function checkRunOptions({ signal, onProgress }: RunOptions): void {
  checkSignal(signal);
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new QuernError("config", "The option onProgress must be a function", { option: "onProgress" });
  }
}

function constantTestOf(session: Session): (condition: Expr) => boolean {
  return (condition) => {
    const { functions, evaluate } = session.planContext();
    const varies = (part: Expr): boolean => {
      if (part.kind !== "call") return false;
      return functions.get("scalar", part.name).volatility !== "immutable" ||
        functions.isUserDefined("scalar", part.name);
    };
    try {
      return someExpr(condition, varies) || evaluate(condition) === true;
    } catch {
      // If any row gets as far as this condition, the query reports the failure.
      return true;
    }
  };
}
