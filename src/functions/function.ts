// What the planner and the executor know of a function. The `define*` helpers build these from short definitions.
import type { Deadline } from "../common/meter.ts";
import type { Pausing } from "../common/pausing.ts";
import type { Settings } from "../common/settings.ts";
import type { DataType, Field } from "../types/data_type.ts";
import type { Value } from "../types/value.ts";
import type { NumericForm } from "../vector/numeric_form.ts";
import type { Batch, Vector } from "../vector/vector.ts";

/** An entry of the function reference. Each example is also a test. */
export interface Documented {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly doc: string;
  /** `sql` is an expression, or a whole query that gives one cell; `result` is that cell as `show()` prints it. */
  readonly examples: readonly { readonly sql: string; readonly result: string | null }[];
}

/** What a query's functions may depend on besides their arguments. Plain data. */
export interface Environment {
  readonly settings: Settings;
  /** When the query began, in nanoseconds since 1970. */
  readonly now: bigint;
  /** When it must end, under a policy with `timeoutMs`. */
  readonly deadline?: Deadline;
}

/** What is known of an argument before any row is read. */
export interface Argument {
  readonly type: DataType;
  readonly nullable: boolean;
  /** Its name, where it is a column. */
  readonly name?: string;
  /** Its value, where it is the same for all rows. */
  readonly constant?: Value;
  readonly metadata?: ReadonlyMap<string, string>;
}

/** The types that a call's arguments are cast to, and the type of its result. */
export interface Resolution {
  readonly args: readonly DataType[];
  readonly returns: DataType;
  /** Left out, the result is taken to be nullable. */
  readonly nullable?: boolean;
  readonly metadata?: ReadonlyMap<string, string>;
  /** Set where only the order of the arguments matters, so that one may lie beyond the range of its type in `args`. */
  readonly onlyCompares?: true;
}

/** The calls that a function accepts. */
export interface Signature {
  /** Each accepted form, for errors and the reference: `text: String, count: Int64`. */
  readonly forms: readonly string[];
  /** The parameters in order, where the function takes named arguments. */
  readonly parameterNames?: readonly string[];
  /** The number that stands for a parameter which named arguments skip. Without it, none may be skipped. */
  readonly skippedArgument?: number;
  /** Set where any name may be given: `a := 1` then stands for the two arguments `'a', 1`. */
  readonly takesAnyName?: true;
  /** Undefined when no form fits. It may also throw a `plan` error that says more. */
  resolve(args: readonly Argument[], settings: Settings): Resolution | undefined;
}

/** One resolved call, with its arguments already cast. */
export interface CallSite extends Environment {
  readonly args: readonly Argument[];
  readonly returns: DataType;
}

/** Evaluates a lambda for many items at once. `rows[i]` is the row of the batch that item `i` belongs to. */
export type Lambda = (parameters: readonly Vector[], rows: Int32Array) => Vector;

/**
 * Computes a function for `length` rows. Arguments come in any encoding and may be in scratch memory, so a kernel
 * keeps none of them; its result may point into them. A lambda, always the last argument, is passed apart.
 */
export type Kernel = (args: readonly Vector[], length: number, lambda?: Lambda) => Vector;

/** `stable` is the same throughout a query, as `now()` is; `volatile` differs from row to row. */
export type Volatility = "immutable" | "stable" | "volatile";

/** A function whose code may be fetched on first use. */
export interface Loadable {
  /** Each thread awaits it before it runs a call. Planning a call needs only the signature. */
  load?(): Promise<unknown>;
}

/** An expression of a plan, as far as a function can see it. */
export interface Term {
  readonly type: DataType;
}

/** Makes the expression that a call stands for. Its methods need no `this`. */
export interface TermBuilder {
  readonly settings: Settings;
  call(name: string, ...args: Term[]): Term;
  literal(value: Value, type: DataType): Term;
  cast(term: Term, type: DataType): Term;
  /** `CASE WHEN condition THEN value ELSE otherwise END` */
  choose(condition: Term, value: Term, otherwise: Term): Term;
  /** Each item of a list, in a row of its own. */
  unnest(list: Term): Term;
  /** The items of a list that is written out, as `[a, b]` is. */
  itemsOf(term: Term): readonly Term[] | undefined;
}

/** A function from each row to a value. Operators are such functions too, named by their symbols. */
export interface ScalarFunction extends Documented, Loadable {
  readonly kind: "scalar";
  readonly signature: Signature;
  readonly volatility: Volatility;
  /** Whether any NULL argument makes the result NULL. */
  readonly strict: boolean;
  /** Set where it may stand in `FROM`, and gives a row there for each of its items. Those of structs fill columns. */
  readonly givesRows?: true;
  /** For a function whose last argument is a lambda: the types of its parameters, from the other arguments. */
  lambdaParameters?(args: readonly Argument[]): readonly DataType[];
  /**
   * For a macro: the expression that takes the place of a call, from its arguments, which are already cast. The
   * optimizer then sees only that. Where it gives none, the call stays.
   */
  expand?(args: readonly Term[], build: TermBuilder): Term | undefined;
  kernel(site: CallSite): Kernel;
  /** The call as arithmetic on doubles, where it has such a form. */
  numeric?(site: CallSite): NumericForm | undefined;
  /** Set on a user's function that must wait for its results. It is then used in place of `kernel`. */
  asyncKernel?(site: CallSite): (args: readonly Vector[], length: number, signal: AbortSignal) => Promise<Vector>;
}

/** The running state of one aggregate for many groups, numbered from 0. */
export interface Accumulator {
  /** Makes room for `groupCount` groups. It is called before they are used, and the count never falls. */
  resize(groupCount: number): void;
  /**
   * Adds row `i` of `args` to group `groups[i]`. Arguments come in any encoding, hold NULLs and may be in scratch
   * memory. The executor has already applied `FILTER`, `DISTINCT` and `ORDER BY`.
   */
  update(args: readonly Vector[], groups: Int32Array): void;
  /** Does the long part of `finish` beforehand. Scratch memory lasts until it ends. */
  prepare?(): Pausing<void>;
  /** The results of the groups from `start` up to `end`. They may point into the accumulator. */
  finish(start: number, end: number): Vector;
  /** Roughly the memory that it holds. Called often, so it must be quick. */
  byteSize(): number;
}

/** An accumulator whose partial results, from other threads or from disk, can be combined in any order. */
export interface MergingAccumulator extends Accumulator {
  /** Set if its partial results are as large as the rows that went into them. */
  readonly keepsEveryRow?: boolean;
  /** The partial results of the groups from `start` up to `end`. Their number and types never vary. */
  state(start: number, end: number): Vector[];
  /** Adds row `i` of some accumulator's `state` to group `groups[i]`. */
  merge(state: readonly Vector[], groups: Int32Array): void;
}

/** An accumulator whose partial results can be combined only in the order of their rows. */
export interface AppendingAccumulator extends Accumulator, Pick<MergingAccumulator, "state"> {
  /** Adds row `i` of the `state` of later rows to group `groups[i]`. */
  append(state: readonly Vector[], groups: Int32Array): void;
}

/** Some values that are not NULL, in order. There is at least one. */
export interface RankedValues {
  readonly size: number;
  /** The value that `rank` others precede. */
  at(rank: number): Value;
}

/**
 * An accumulator that reads a few ranks of its first argument's values, and keeps those as a list for each group.
 * Where they do not fit in memory, the executor takes them over and sorts them on disk.
 */
export interface RankingAccumulator extends MergingAccumulator {
  /** The result of a group. */
  readonly ofRanks: (values: RankedValues) => Value;
  /** The values so far, each with its group. */
  values(): Iterable<{ readonly columns: readonly Vector[]; readonly groups: Int32Array }>;
}

/** A function from a group of rows to a value. */
export interface AggregateFunction extends Documented, Loadable {
  readonly kind: "aggregate";
  readonly signature: Signature;
  /** Whether the result depends on the order of the rows, as `array_agg`'s does. Others ignore an `ORDER BY`. */
  readonly orderSensitive: boolean;
  /** Whether the order of the rows only settles ties. It obeys an `ORDER BY`, and without one takes any order. */
  readonly breaksTiesByOrder?: boolean;
  /**
   * Whether its accumulator is given, in place of the rows, each value of the first argument that is not NULL once,
   * and as a Float64 how often it came. Such an aggregate offers windows a `sliding` state.
   */
  readonly readsCounts?: boolean;
  /** Whether the result depends only on a group's first and last rows, so that those between may be dropped. */
  readonly readsOnlyEnds?: boolean;
  /** Whether it takes `WITHIN GROUP (ORDER BY x)`, which puts `x` before the other arguments. */
  readonly withinGroup?: boolean;
  /** Whether it takes `WITHIN GROUP (ORDER BY ...)` as another spelling of `ORDER BY`. */
  readonly sortsWithinGroup?: boolean;
  /** Whether it takes `IGNORE NULLS` and `RESPECT NULLS`. */
  readonly nullTreatment?: boolean;
  /**
   * A built-in one's result for no rows, which the optimizer needs before the code is loaded. By default it is NULL,
   * or 0 for a result that is never NULL.
   */
  readonly ofNoRows?: Value;
  /** One that neither merges nor appends is given all the rows of a group on one thread, in order. */
  accumulator(site: AggregateSite): Accumulator | MergingAccumulator | AppendingAccumulator;
}

/** One resolved call of an aggregate or window function. */
export interface AggregateSite extends CallSite {
  readonly ignoreNulls: boolean;
  /** Whether the `WITHIN GROUP` order is descending. */
  readonly descending: boolean;
}

/** Whole window partitions, one after another, each in its window order. */
export interface WindowRows {
  readonly length: number;
  readonly args: readonly Vector[];
  /** The first row of each partition, then `length`. */
  readonly partitions: Int32Array;
  /** The first row of each run of rows that tie in the window order, then `length`. */
  peers(): Pausing<Int32Array>;
  /** Each row's frame: the rows from `starts[i]` up to `ends[i]`, which is never less. */
  frames(): Pausing<{ readonly starts: Int32Array; readonly ends: Int32Array }>;
}

/** A function from a row's place in its window to a value. */
export interface WindowFunction extends Documented, Loadable {
  readonly kind: "window";
  readonly signature: Signature;
  /** Whether it takes `IGNORE NULLS` and `RESPECT NULLS`. */
  readonly nullTreatment?: boolean;
  evaluate(rows: WindowRows, site: AggregateSite): Pausing<Vector>;
}

/** The rows of one call of a table function. */
export interface GeneratedTable {
  readonly fields: readonly Field[];
  readonly rowCount?: number;
  batches(batchSize: number): Iterable<Batch> | AsyncIterable<Batch>;
}

/** A function that stands in `FROM`. Its arguments are constants. */
export interface TableFunction extends Documented {
  readonly kind: "table";
  readonly forms: readonly string[];
  /** The columns of a call whose arguments have no values yet. Left out if the values decide them. */
  fieldsFor?(args: readonly Argument[], environment: Environment): readonly Field[];
  call(args: readonly Argument[], environment: Environment): GeneratedTable;
}

/** A function of any kind. */
export type SqlFunction = ScalarFunction | AggregateFunction | WindowFunction | TableFunction;

/** The functions of one kind, as in `FunctionOf<"scalar">`. */
export type FunctionOf<Kind extends SqlFunction["kind"]> = Extract<SqlFunction, { kind: Kind }>;
