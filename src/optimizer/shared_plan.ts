import { type Column, newColumn } from "../plan/expr.ts";
import { newPlanKey } from "../plan/copy_plan.ts";
import type { Plan, ReferencePlan } from "../plan/plan.ts";

/** Work is worth doing only once if it reads at least this many rows and gives at most this share of them. */
export const WORTH_SHARING: { readonly rows: number; readonly share: number } = { rows: 100_000, share: 0.2 };

/** A plan that is computed once and read in several places. */
export class SharedPlan {
  readonly #key: number = newPlanKey();
  readonly #name: string;
  readonly #definition: Plan;

  constructor(name: string, definition: Plan) {
    this.#name = name;
    this.#definition = definition;
  }

  /** Reads all its columns as `schema`, or else under new ids. */
  read(schema?: readonly Column[]): ReferencePlan {
    schema ??= this.#definition.schema.map((column) => newColumn(column, column.relation));
    return { kind: "reference", schema, key: this.#key, name: this.#name, projection: schema.map((_, i) => i) };
  }

  /** Defines it for the plan that holds the reads. */
  around(body: Plan): Plan {
    return { kind: "with", schema: body.schema, key: this.#key, name: this.#name, definition: this.#definition, body };
  }
}
