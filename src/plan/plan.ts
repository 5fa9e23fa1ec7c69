// Logical plans of queries: plain, readonly data. Every node lists the columns that it produces as `schema`.
import type { AggregateExpr, Column, ColumnId, Expr, LiteralExpr, SortKey, TableName, WindowExpr } from "./expr.ts";
import type { TableSource } from "./table_source.ts";

interface Node {
  readonly schema: readonly Column[];
}

/** Reads a table. `schema[i]` is the table's field `projection[i]`. */
export interface ScanPlan extends Node {
  readonly kind: "scan";
  readonly table: TableName;
  readonly source: TableSource;
  readonly projection: readonly number[];
  /** Conditions over `schema` that every row it gives meets. */
  readonly filters: readonly Expr[];
  /** No more rows than this are needed. It is a hint: a limit above the scan still counts them. */
  readonly limit: number | null;
  /** For `EXPLAIN`: why its files were not left to the context's engine. */
  readonly whyReadHere?: string;
}

/** Rows of expressions that read no column. With no rows it is the empty relation. */
export interface ValuesPlan extends Node {
  readonly kind: "values";
  readonly rows: readonly (readonly Expr[])[];
}

export interface FilterPlan extends Node {
  readonly kind: "filter";
  readonly input: Plan;
  readonly predicate: Expr;
}

/** `schema[i]` is the value of `exprs[i]`. A column passed through may keep its id; no id appears twice. */
export interface ProjectPlan extends Node {
  readonly kind: "project";
  readonly input: Plan;
  readonly exprs: readonly Expr[];
}

/** Gives the input's columns another relation, and perhaps other names. Their ids and order stay. */
export interface AliasPlan extends Node {
  readonly kind: "alias";
  readonly input: Plan;
  readonly name: string;
  /** The view that the input is the plan of, where SQL can reach its rows by no other name. */
  readonly view?: TableName;
  /** The call of a function such as `read_csv` that the input is the plan of. */
  readonly fileCall?: {
    readonly name: string;
    readonly paths: LiteralExpr;
    readonly options: ReadonlyMap<string, LiteralExpr>;
  };
}

/**
 * `schema` is the keys, then for grouping sets an Int32 column with the position of the row's set, then the
 * aggregates. A key that is a plain column may keep its id, unless there are grouping sets. `DISTINCT` is this node
 * with no aggregates. With no keys it gives exactly one row.
 */
export interface AggregatePlan extends Node {
  readonly kind: "aggregate";
  readonly input: Plan;
  readonly keys: readonly Expr[];
  /** Each set lists positions in `keys`; the other keys are NULL in its rows. */
  readonly groupingSets: readonly (readonly number[])[] | null;
  readonly aggregates: readonly AggregateExpr[];
  /** Says that the aggregates are read only in the rows of the first grouping set. In the others they may be NULL. */
  readonly aggregatesFirstSetOnly?: boolean;
}

/** `schema` is the input's, then one column for each call. The calls share their `partitionBy` and `orderBy`. */
export interface WindowPlan extends Node {
  readonly kind: "window";
  readonly input: Plan;
  readonly calls: readonly WindowExpr[];
}

/**
 * `semi` and `anti` give the left rows with and without a match. `mark` gives every left row and one more column,
 * never NULL, that says whether it has a match. `single` is `left`, but a second match is an error. `asof` and
 * `leftAsof` are `inner` and `left`, but keep only each left row's first match in the join's `order`. The others give
 * the left columns, then the right.
 */
export type JoinType = "inner" | "left" | "right" | "full" | "semi" | "anti" | "mark" | "single" | AsofType;

export type AsofType = "asof" | "leftAsof";

/** An equality between the sides of a join. Both expressions have the same type. */
export interface JoinKey {
  readonly left: Expr;
  readonly right: Expr;
  /** Whether NULL matches NULL, as in `IS NOT DISTINCT FROM`. */
  readonly nullsEqual: boolean;
}

/** Two rows match when all `keys` are equal and `filter` is true. With neither, every pair does. */
export interface JoinPlan extends Node {
  readonly kind: "join";
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  readonly keys: readonly JoinKey[];
  readonly filter: Expr | null;
  /** Whether `right` may read the columns of `left`. The optimizer removes that dependence. */
  readonly lateral: boolean;
  /**
   * The side that is held in memory while the other streams past it. Any type can build either side, except that an
   * as-of join always holds the right. There `left` says to read that side first, and only the right rows with its keys.
   */
  readonly build: "left" | "right";
  /** For an as-of join: keys that read the right side alone. Of rows that tie, the earlier comes first. */
  readonly order?: readonly SortKey[];
  /** In a recursion's step: whether the build side is the same in every round, so that one table serves them all. */
  readonly keepsBuild?: boolean;
}

/** A stable sort. With `fetch`, only that many of the first rows are given. */
export interface SortPlan extends Node {
  readonly kind: "sort";
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  readonly fetch: number | null;
  /** Whether an earlier sort must settle its ties. A frame's `sort` promises that, and SQL's `ORDER BY` does not. */
  readonly keepsTies?: boolean;
}

/** `skip` and `fetch` read no column. They are expressions so that they can be parameters; NULL means none. */
export interface LimitPlan extends Node {
  readonly kind: "limit";
  readonly input: Plan;
  readonly skip: Expr | null;
  readonly fetch: Expr | null;
}

/** `UNION ALL`, by position. The inputs already have the types of `schema`, whose ids are new. */
export interface UnionPlan extends Node {
  readonly kind: "union";
  readonly inputs: readonly Plan[];
}

/**
 * Repeats each input row once for each item of its longest list; shorter lists are padded with NULL. `schema` is the
 * input's, then one item column for each of `lists`.
 */
export interface UnnestPlan extends Node {
  readonly kind: "unnest";
  readonly input: Plan;
  readonly lists: readonly ColumnId[];
  /** Whether a row whose lists are all NULL gives one row of NULL items instead of none. */
  readonly preserveNulls: boolean;
}

/** Computes `definition` once, for the references in `body`, whose rows it gives. */
export interface WithPlan extends Node {
  readonly kind: "with";
  /** Unique in the plan. */
  readonly key: number;
  readonly name: string;
  readonly definition: Plan;
  readonly body: Plan;
}

/** Gives `seed`, then runs `step` on the rows last given until there are none. Columns go by position. */
export interface RecursivePlan extends Node {
  readonly kind: "recursive";
  /** Unique in the plan. A reference with this key in `step` reads the rows last given. */
  readonly key: number;
  readonly name: string;
  readonly seed: Plan;
  readonly step: Plan;
  /** Whether rows that were given before are dropped. */
  readonly distinct: boolean;
}

/** Reads an enclosing `with` or `recursive`. `schema[i]` is its column `projection[i]`, under a new id. */
export interface ReferencePlan extends Node {
  readonly kind: "reference";
  readonly key: number;
  readonly name: string;
  readonly projection: readonly number[];
}

/** The logical plan of a query. The two sides of a join never share a column id. */
export type Plan =
  | ScanPlan
  | ValuesPlan
  | FilterPlan
  | ProjectPlan
  | AliasPlan
  | AggregatePlan
  | WindowPlan
  | JoinPlan
  | SortPlan
  | LimitPlan
  | UnionPlan
  | UnnestPlan
  | WithPlan
  | RecursivePlan
  | ReferencePlan;
