// Physical plans: which algorithm runs each step, on which columns. Keys and arguments are plain input columns.
import type { AggregateExpr, CallExpr, Column, Expr, TableName, WindowExpr } from "../../plan/expr.ts";
import type { JoinType } from "../../plan/plan.ts";
import type { TableSource, TopKey } from "../../plan/table_source.ts";
import type { Members } from "../../types/members.ts";
import type { SortColumn } from "../sort/sort_rows.ts";
import type { Search } from "./join_searches.ts";

interface Node {
  /** Unique in the plan. Metrics are kept by it. */
  readonly id: number;
  /** The columns of its batches, in order. */
  readonly columns: readonly Column[];
}

/** Reads `scanned`, which are the table's fields `projection`, and gives some of them for the rows that pass. */
export interface ScanNode extends Node {
  readonly kind: "scan";
  readonly table: TableName;
  readonly source: TableSource;
  readonly projection: readonly number[];
  readonly scanned: readonly Column[];
  /** What is read of each scanned column. */
  readonly members: readonly Members[];
  readonly filters: readonly Expr[];
  readonly limit: number | null;
  /** Set if an operator above relies on the table's declared order: what that makes of `columns`. */
  readonly order?: readonly SortColumn[];
  /** Set if its rows go to a top-k that does not mind their order. */
  readonly topKey?: TopKey;
}

/** Adds more of a table's columns to a few of its rows. It finds them by their id, the last column of `scan`. */
export interface FetchNode extends Node {
  readonly kind: "fetch";
  readonly input: PhysicalPlan;
  readonly scan: ScanNode;
  /** Those of the scan that gave the ids. */
  readonly filters: readonly Expr[];
}

export interface ValuesNode extends Node {
  readonly kind: "values";
  readonly rows: readonly (readonly Expr[])[];
}

/** Gives some of the input's columns for the rows that pass. */
export interface FilterNode extends Node {
  readonly kind: "filter";
  readonly input: PhysicalPlan;
  readonly filters: readonly Expr[];
}

export interface ProjectNode extends Node {
  readonly kind: "project";
  readonly input: PhysicalPlan;
  readonly exprs: readonly Expr[];
}

/** Adds the result of an asynchronous function as a last column. It is called only for the rows that pass `when`. */
export interface AwaitNode extends Node {
  readonly kind: "await";
  readonly input: PhysicalPlan;
  readonly call: CallExpr;
  readonly when: Expr;
}

/** For each grouping set: the input's first `keyCount` columns or NULL, the set's position, then the whole input. */
export interface ExpandNode extends Node {
  readonly kind: "expand";
  readonly input: PhysicalPlan;
  readonly keyCount: number;
  readonly sets: readonly (readonly number[])[];
}

/** Groups by the first `keyCount` columns of the input, and gives those, then the calls. */
export interface AggregateNode extends Node {
  readonly kind: "aggregate";
  readonly input: PhysicalPlan;
  readonly keyCount: number;
  readonly calls: readonly AggregateExpr[];
  /** The grouping sets with no keys, which give a row even when the input has none. The last key is the set. */
  readonly emptySets: readonly number[];
  /** If so, the calls are NULL in the rows of the other grouping sets. */
  readonly aggregatesFirstSetOnly?: boolean;
  /** Whether its groups are thought not to fit in memory. It is estimated only if some table declares an order. */
  readonly outgrowsMemory?: boolean;
}

/** One input of a join, and the positions of its key columns. */
export interface JoinSide {
  readonly input: PhysicalPlan;
  readonly keys: readonly number[];
}

/** Holds `build` in memory and streams `probe` past it. It gives any of their columns, and `mark`. */
export interface JoinNode extends Node {
  readonly kind: "join";
  readonly type: JoinType;
  readonly build: JoinSide;
  readonly probe: JoinSide;
  readonly buildIsLeft: boolean;
  readonly nullsEqual: readonly boolean[];
  /** Set for an inner join without keys whose build side has at most one row. */
  readonly buildsOneRow?: boolean;
  readonly filter: Expr | null;
  /** What indexes of `build` can answer of the filter. */
  readonly searches: readonly Search[];
  /** For an as-of join: the order of `build` in which a probe row keeps only its first match. */
  readonly order: readonly SortColumn[];
  /** Whether `probe` is stored first, so that its keys can filter `build`. */
  readonly readsProbeFirst: boolean;
  /** Whether one table serves all the rounds of the enclosing recursion. */
  readonly keepsBuild: boolean;
  /** Whether `probe` must not be stored, however large `build` is, because it has no end or its order matters. */
  readonly streamsProbe?: boolean;
}

/** With `fetch` it keeps only the best rows as it goes. With `numbered` it adds each row's place as a last column. */
export interface SortNode extends Node {
  readonly kind: "sort";
  readonly input: PhysicalPlan;
  readonly keys: readonly SortColumn[];
  readonly fetch: number | null;
  readonly numbered: boolean;
}

/** Gives some of the input's columns, then one for each call. */
export interface WindowNode extends Node {
  readonly kind: "window";
  readonly input: PhysicalPlan;
  readonly partitionBy: readonly number[];
  readonly orderBy: readonly SortColumn[];
  readonly calls: readonly WindowExpr[];
  /** Set if the rows of each partition come in their window order. */
  readonly streaming?: WindowStreaming;
  readonly rankLimit?: RankLimit;
  /** As for an aggregate, of its rows. */
  readonly outgrowsMemory?: boolean;
}

/** Says that only the rows of each partition whose rank is at most `count` are read. Others may be left out. */
export interface RankLimit {
  readonly count: number;
  /** Whether rows that tie count as one, as in `dense_rank`. */
  readonly isDense: boolean;
}

export interface WindowStreaming {
  /** Null if partitions come one after another. If they are mixed: the partition keys that the input is sorted by. */
  readonly runKeys: readonly number[] | null;
  readonly isUnbounded: boolean;
  /** Whether a row whose results are known must wait for the earlier rows of other partitions. */
  readonly keepsOrder: boolean;
}

/** Cuts an input that is sorted by `keys` wherever they change, and runs `body` on a few such runs at a time. */
export interface PerRunNode extends Node {
  readonly kind: "perRun";
  readonly input: PhysicalPlan;
  readonly keys: readonly SortColumn[];
  readonly body: PhysicalPlan;
  /** What the rows that `body` gives each time are sorted by. */
  readonly order: readonly SortColumn[];
}

/** The rows that the enclosing `PerRunNode` is at. */
export interface RunNode extends Node {
  readonly kind: "run";
}

export interface LimitNode extends Node {
  readonly kind: "limit";
  readonly input: PhysicalPlan;
  readonly skip: number;
  readonly fetch: number | null;
}

export interface UnionNode extends Node {
  readonly kind: "union";
  readonly inputs: readonly PhysicalPlan[];
  /** Whether the inputs are read all at once, since one has no end. */
  readonly interleaves?: boolean;
}

export interface UnnestNode extends Node {
  readonly kind: "unnest";
  readonly input: PhysicalPlan;
  readonly lists: readonly number[];
  readonly preserveNulls: boolean;
}

export interface WithNode extends Node {
  readonly kind: "with";
  readonly key: number;
  readonly name: string;
  readonly definition: PhysicalPlan;
  readonly body: PhysicalPlan;
}

export interface RecursiveNode extends Node {
  readonly kind: "recursive";
  readonly key: number;
  readonly name: string;
  readonly seed: PhysicalPlan;
  readonly step: PhysicalPlan;
  readonly distinct: boolean;
}

export interface ReferenceNode extends Node {
  readonly kind: "reference";
  readonly key: number;
  readonly name: string;
  readonly projection: readonly number[];
}

/** A plan that can be run. */
export type PhysicalPlan =
  | ScanNode
  | FetchNode
  | ValuesNode
  | FilterNode
  | ProjectNode
  | AwaitNode
  | ExpandNode
  | AggregateNode
  | JoinNode
  | SortNode
  | WindowNode
  | PerRunNode
  | RunNode
  | LimitNode
  | UnionNode
  | UnnestNode
  | WithNode
  | RecursiveNode
  | ReferenceNode;

/** The direct inputs, in the order in which they run. */
export function inputsOfNode(node: PhysicalPlan): readonly PhysicalPlan[] {
  switch (node.kind) {
    case "scan":
    case "values":
    case "reference":
    case "run":
      return [];
    case "perRun":
      return [node.input, node.body];
    case "join":
      return [node.build.input, node.probe.input];
    case "union":
      return node.inputs;
    case "with":
      return [node.definition, node.body];
    case "recursive":
      return [node.seed, node.step];
    default:
      return [node.input];
  }
}

/** The node with other inputs, given as `inputsOfNode` lists them. */
export function withInputs(node: PhysicalPlan, inputs: readonly PhysicalPlan[]): PhysicalPlan {
  const [first, second] = inputs;
  switch (node.kind) {
    case "scan":
    case "values":
    case "reference":
    case "run":
      return node;
    case "perRun":
      return { ...node, input: first, body: second };
    case "join":
      return { ...node, build: { ...node.build, input: first }, probe: { ...node.probe, input: second } };
    case "union":
      return { ...node, inputs };
    case "with":
      return { ...node, definition: first, body: second };
    case "recursive":
      return { ...node, seed: first, step: second };
    default:
      return { ...node, input: first };
  }
}

/** The operator's name, in `EXPLAIN` and in errors. */
export function operatorName(node: PhysicalPlan): string {
  if (node.kind === "join" && node.buildsOneRow) return "ScalarJoin";
  if (node.kind === "join") return joinName(node);
  if (node.kind === "sort" && node.fetch !== null) return "TopK";
  if (node.kind === "window" && node.streaming) return "StreamingWindow";
  if (node.kind === "aggregate" && node.keyCount > 0) return "HashAggregate";
  return node.kind[0].toUpperCase() + node.kind.slice(1);
}

function joinName({ nullsEqual, searches, order }: JoinNode): string {
  if (order.length > 0) return "AsofJoin";
  if (nullsEqual.length > 0 || searches.some(({ equalities }) => equalities.length > 0)) return "HashJoin";
  return searches.length > 0 ? "RangeJoin" : "NestedLoopJoin";
}

/** The operator's id and name. */
export function labelOf(node: PhysicalPlan): { readonly id: number; readonly name: string } {
  return { id: node.id, name: operatorName(node) };
}
