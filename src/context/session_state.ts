import { checkArityOfMethods, checkText } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { guarded } from "../common/public_error.ts";
import type { Settings } from "../common/settings.ts";
import type { PhysicalPlan } from "../exec/mod.ts";
import { isQuery, type LogicalPlan } from "../plan/command.ts";
import type { Plan } from "../plan/plan.ts";
import { withExecution } from "../session/execution.ts";
import { loadExtras } from "../session/load_extras.ts";
import { createLogicalPlan, optimizePlan, parse, type ParsedStatement, parseOne } from "../session/planning.ts";
import type { Session } from "../session/session.ts";
import { checkIsPlan } from "../session/statements.ts";
import type { SqlParameters } from "../values/parameters.ts";

/** The steps from SQL to a physical plan, one at a time. None of them has an effect. */
export class SessionState {
  readonly #session: Session;

  /** @internal */
  constructor(session: Session) {
    this.#session = session;
  }

  /** The settings as they are now. */
  get settings(): Settings {
    return { ...this.#session.settings };
  }

  /**
   * Parses a text, without looking up any name.
   *
   * @param sql Statements, separated by semicolons.
   * @returns The syntax tree of each.
   */
  parse(sql: string): ParsedStatement[] {
    return guarded(() => parse(this.#session, sql), sql);
  }

  /**
   * Resolves the names and types of one statement. Without `params`, its parameters stay open.
   *
   * @param statement The text of one statement, or one that `parse` gave.
   * @param options The values of its parameters, and a signal.
   * @returns Its plan, not yet optimized.
   *
   * @example Plan a query, then run it
   * ```ts
   * import assert from "node:assert/strict";
   * import { SessionContext } from "quern";
   *
   * const ctx = new SessionContext();
   * const plan = await ctx.state().createLogicalPlan("SELECT 6 * 7 AS answer");
   * assert.deepEqual(await (await ctx.executeLogicalPlan(plan)).toArray(), [{ answer: 42 }]);
   * ```
   */
  async createLogicalPlan(
    statement: string | ParsedStatement,
    options: { readonly params?: SqlParameters; readonly signal?: AbortSignal } = {},
  ): Promise<LogicalPlan> {
    checkOptionNames(options, ["params", "signal"]);
    const { params, signal } = options;
    const sql = typeof statement === "string" ? statement : statement?.sql;
    checkText(sql, "The text of a statement");
    return await withExecution(this.#session, { origin: "sql", signal, sql }, (execution) => {
      return createLogicalPlan(
        execution,
        typeof statement === "string" ? parseOne(this.#session, sql) : statement,
        params,
      );
    });
  }

  /**
   * Optimizes a query.
   *
   * @param plan The plan of a query.
   * @returns The plan as it would be run.
   */
  optimize(plan: Plan): Plan;
  /**
   * Optimizes the query inside a statement such as `INSERT`.
   *
   * @param plan The plan of any statement.
   * @returns The plan as it would be run.
   */
  optimize(plan: LogicalPlan): LogicalPlan;
  optimize(plan: LogicalPlan): LogicalPlan {
    checkIsPlan(plan);
    if (isQuery(plan)) return guarded(() => optimizePlan(this.#session, this.#session.planContext(), plan));
    return "input" in plan && plan.input && plan.kind !== "createView"
      ? { ...plan, input: this.optimize(plan.input) }
      : plan;
  }

  /**
   * Optimizes a query, and chooses the operators that would run it.
   *
   * @param plan The plan of a query.
   * @returns The operators. Their `toString` draws them.
   */
  async createPhysicalPlan(plan: LogicalPlan): Promise<PhysicalPlan> {
    return await withExecution(this.#session, { origin: "host" }, async (execution) => {
      checkIsPlan(plan);
      if (!isQuery(plan)) throw new QuernError("plan", "Only a query has a physical plan");
      await execution.loadFunctions(plan);
      const { createPhysicalPlan, explainPhysical } = await loadExtras();
      const physical = await createPhysicalPlan(
        optimizePlan(this.#session, execution.context, plan),
        execution.executionContext(),
      );
      return Object.assign(physical, { toString: () => explainPhysical(physical) });
    });
  }
}

checkArityOfMethods(SessionState.prototype, { createLogicalPlan: 2 });
