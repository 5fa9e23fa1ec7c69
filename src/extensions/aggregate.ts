// Aggregates from closures.
import { checkFlags } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import type { Settings } from "../common/settings.ts";
import { defineAggregate, type RowAggregate } from "../functions/define_aggregate.ts";
import type { AggregateFunction } from "../functions/function.ts";
import type { Value } from "../types/value.ts";
import type { Untyped } from "../values/js_types.ts";
import { valueReader } from "../values/to_js.ts";
import { typeOfSpec, type TypeSpec } from "../values/type_spec.ts";
import {
  type ArgumentValues,
  blaming,
  declare,
  refusePromise,
  resultWriter,
  signatureFor,
  type UserFunction,
} from "./user_function.ts";

/** What `registerUdaf` takes: a fold over the rows of a group or of a window's frame. */
export interface AggregateUdf<
  State = Untyped,
  Args extends readonly TypeSpec[] = readonly TypeSpec[],
  Returns extends TypeSpec = TypeSpec,
> extends UserFunction<Args> {
  /** The type of the result. What `finish` gives is converted to it. */
  readonly returns: Returns;
  /** The state of a group that has no rows yet. It may be any value. */
  readonly start: () => State;
  /** Gives the state with one more row, or changes it in place and returns nothing. */
  readonly add: (state: State, ...args: ArgumentValues<Args>) => State | void;
  /** Undoes an `add`. With it, a window's frame slides instead of being folded afresh for each row. */
  readonly remove?: (state: State, ...args: ArgumentValues<Args>) => State | void;
  /** The result, which by default is the state. A window goes on using the state, so it must be left as it is. */
  readonly finish?: (state: State) => unknown;
  /** By default true: a row with a NULL argument is skipped. */
  readonly strict?: boolean;
}

type Fold = (state: unknown, ...args: unknown[]) => unknown;

export function aggregateFunction(definition: AggregateUdf<Untyped, Untyped>, settings: Settings): AggregateFunction {
  const optional = (["remove", "finish"] as const).filter((member) => definition[member] !== undefined);
  const { types, values, ...documented } = declare(definition, settings, {
    members: ["returns", "strict", "remove", "finish"],
    callbacks: ["start", "add", ...optional],
  });
  checkFlags(definition, "strict");
  const { name, start, add, remove, finish = (state: unknown): unknown => state, strict } = definition;
  if (types.length === 0) throw new QuernError("config", `The aggregate "${name}" needs an argument`);
  const returns = typeOfSpec(definition.returns, settings);
  const readers = types.map((type) => valueReader(type, values));
  const write = resultWriter(name, returns);
  const result = blaming(name, finish);

  function step(fold: Fold): RowAggregate<unknown>["add"] {
    const call = blaming(name, fold);
    return (state, ...args: Value[]) => {
      const next = call(state, ...args.map((arg, i) => readers[i](arg)));
      refusePromise(name, next);
      return next === undefined ? state : next;
    };
  }

  const rows: RowAggregate<unknown> = {
    strict,
    start: blaming(name, start),
    add: step(add),
    remove: remove && step(remove),
    finish: (state) => write(result(state)),
  };
  // Nothing is known of the fold, so it is given its rows in the order asked for.
  return defineAggregate({
    ...documented,
    signature: signatureFor(types, returns),
    orderSensitive: true,
    rows: () => rows,
  });
}
