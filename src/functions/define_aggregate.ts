import type { Pausing } from "../common/pausing.ts";
import type { DataType } from "../types/data_type.ts";
import type { Value } from "../types/value.ts";
import { valueAt, vectorOf } from "../vector/values.ts";
import type { Vector } from "../vector/vector.ts";
import type { Frames } from "./frames.ts";
import type {
  Accumulator,
  AggregateFunction,
  AggregateSite,
  MergingAccumulator,
  RankingAccumulator,
} from "./function.ts";
import { type SignatureDefinition, signatureOf } from "./signature.ts";

/** An aggregate of a changing set of rows, which are named by their positions in its arguments. */
export interface SlidingState {
  /** Long work that comes before the first row. */
  prepare?(): Pausing<void>;
  add(row: number): void;
  /** Takes out a row that was added. */
  remove(row: number): void;
  result(): Value;
}

/** Shortcuts that an aggregate may offer to windows. Without them a window works through the accumulator. */
export interface WindowShortcuts {
  /** The results of all frames at once, or undefined where the shortcut does not apply. */
  overFrames?(args: readonly Vector[], frames: Frames, site: AggregateSite): Pausing<Vector | undefined>;
  sliding?(args: readonly Vector[], site: AggregateSite): SlidingState | undefined;
  /** The result of a frame from the ranks of its first argument's values, which lets those be sorted on disk. */
  ofRanks?(site: AggregateSite): RankingAccumulator["ofRanks"];
}

/** An aggregate written row by row. `add` and its like may change the state that they are given, and return it. */
export interface RowAggregate<State> {
  /** By default true: a row with a NULL argument is skipped. */
  readonly strict?: boolean;
  start(): State;
  /** The arguments are `Value`s of the resolved types, which each definition spells out for itself. */
  add(state: State, ...args: never[]): State;
  /** It must leave the state as it is. */
  finish(state: State): Value;
  /** Undoes an `add`, which lets a window frame slide. */
  remove?(state: State, ...args: never[]): State;
  /** Lets threads and spills combine partial results, each saved as one value of `type`. */
  readonly partial?: {
    readonly type: DataType;
    save(state: State): Value;
    merge(state: State, saved: never): State;
  };
  /** Roughly the bytes that a state holds, where it grows. */
  byteSize?(state: State): number;
}

interface Definition extends Omit<AggregateFunction, "kind" | "signature" | "orderSensitive" | "accumulator"> {
  readonly signature: SignatureDefinition;
  /** By default false. */
  readonly orderSensitive?: boolean;
}

/** An aggregate as its author writes it: with an accumulator of its own, or row by row. */
export type AggregateDefinition<State> =
  & Definition
  & WindowShortcuts
  & (Pick<AggregateFunction, "accumulator"> | { readonly rows: (site: AggregateSite) => RowAggregate<State> });

/** Makes an aggregate function. */
export function defineAggregate<State>(definition: AggregateDefinition<State>): AggregateFunction & WindowShortcuts {
  const signature = signatureOf(definition.signature);
  const common = { kind: "aggregate", signature, orderSensitive: definition.orderSensitive ?? false } as const;
  if ("accumulator" in definition) return { ...definition, ...common };
  const { rows, ...rest } = definition;
  return {
    sliding: (args, site) => slidingRows(rows(site), args),
    ...rest,
    ...common,
    accumulator(site) {
      const aggregate = rows(site);
      return new (aggregate.partial ? MergingRowAccumulator : RowAccumulator)(aggregate, site.returns);
    },
  };
}

/** The arguments in one row; undefined if the aggregate skips it. */
function argumentsAt<State>(aggregate: RowAggregate<State>, args: readonly Vector[], row: number): never[] | undefined {
  const values = args.map((arg) => valueAt(arg, row));
  return aggregate.strict !== false && values.includes(null) ? undefined : values as never[];
}

function slidingRows<State>(aggregate: RowAggregate<State>, args: readonly Vector[]): SlidingState | undefined {
  if (aggregate.remove === undefined) return undefined;
  let state = aggregate.start();
  function step(method: "add" | "remove", row: number): void {
    const values = argumentsAt(aggregate, args, row);
    if (values) state = aggregate[method]!(state, ...values);
  }
  return {
    add: (row) => step("add", row),
    remove: (row) => step("remove", row),
    result: () => aggregate.finish(state),
  };
}

/** A guess at what a small JavaScript object costs. */
const STATE_BYTES = 64;

class RowAccumulator<State> implements Accumulator {
  protected readonly aggregate: RowAggregate<State>;
  protected readonly states: State[] = [];
  readonly #returns: DataType;
  #grownBytes: number = 0;

  constructor(aggregate: RowAggregate<State>, returns: DataType) {
    this.aggregate = aggregate;
    this.#returns = returns;
  }

  resize(groupCount: number): void {
    while (this.states.length < groupCount) this.states.push(this.aggregate.start());
  }

  update(args: readonly Vector[], groups: Int32Array): void {
    for (let row = 0; row < groups.length; row++) {
      const values = argumentsAt(this.aggregate, args, row);
      if (values) this.change(groups[row], (state) => this.aggregate.add(state, ...values));
    }
  }

  finish(start: number, end: number): Vector {
    return vectorOf(this.#returns, this.states.slice(start, end).map((state) => this.aggregate.finish(state)));
  }

  byteSize(): number {
    return STATE_BYTES * this.states.length + this.#grownBytes;
  }

  protected change(group: number, step: (state: State) => State): void {
    const before = this.aggregate.byteSize?.(this.states[group]) ?? 0;
    const state = this.states[group] = step(this.states[group]);
    this.#grownBytes += (this.aggregate.byteSize?.(state) ?? 0) - before;
  }
}

class MergingRowAccumulator<State> extends RowAccumulator<State> implements MergingAccumulator {
  state(start: number, end: number): Vector[] {
    const partial = this.aggregate.partial!;
    return [vectorOf(partial.type, this.states.slice(start, end).map((state) => partial.save(state)))];
  }

  merge([saved]: readonly Vector[], groups: Int32Array): void {
    for (let row = 0; row < groups.length; row++) {
      this.change(groups[row], (state) => this.aggregate.partial!.merge(state, valueAt(saved, row) as never));
    }
  }
}
