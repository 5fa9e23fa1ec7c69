// A join as plain data, and what each type of join does with matches.
import type { Column, Expr } from "../../plan/expr.ts";
import type { JoinType } from "../../plan/plan.ts";
import type { Search } from "../plan/join_searches.ts";
import type { SortColumn } from "../sort/sort_rows.ts";

/** The columns of one side's batches, and the positions of its keys. */
export interface SideSpec {
  readonly columns: readonly Column[];
  readonly keys: readonly number[];
}

/** A join as plain data. */
export interface JoinSpec {
  readonly type: JoinType;
  readonly buildIsLeft: boolean;
  readonly build: SideSpec;
  readonly probe: SideSpec;
  readonly nullsEqual: readonly boolean[];
  readonly filter: Expr | null;
  readonly searches: readonly Search[];
  /** For an as-of join: the order of the build rows, in which a probe row's first match is the one to keep. */
  readonly order: readonly SortColumn[];
  /** Columns of either side, and the mark of a mark join, which is of neither. */
  readonly output: readonly Column[];
}

/** What a join gives for the rows of one side, beside any matching pairs. */
export type SideOutput = "nothing" | "unmatched" | "matched" | "marked";

const LEFT_OUTPUT: Readonly<Record<JoinType, SideOutput>> = {
  inner: "nothing",
  asof: "nothing",
  right: "nothing",
  left: "unmatched",
  leftAsof: "unmatched",
  full: "unmatched",
  single: "unmatched",
  anti: "unmatched",
  semi: "matched",
  mark: "marked",
};

/** What a join type asks of the two sides. */
export function rolesOf({ type, buildIsLeft }: Pick<JoinSpec, "type" | "buildIsLeft">): {
  readonly givesPairs: boolean;
  readonly build: SideOutput;
  readonly probe: SideOutput;
} {
  const left = LEFT_OUTPUT[type];
  const right = type === "right" || type === "full" ? "unmatched" : "nothing";
  const givesPairs = type !== "semi" && type !== "anti" && type !== "mark";
  return buildIsLeft ? { givesPairs, build: left, probe: right } : { givesPairs, build: right, probe: left };
}

/** Whether all that the join asks is which build rows have a match. */
export function marksBuildRows(spec: JoinSpec): boolean {
  const { givesPairs, build } = rolesOf(spec);
  return !givesPairs && build !== "nothing";
}
