// The frames of windows.
import { QuernError } from "../../common/errors.ts";
import type * as ast from "../../sql/ast.ts";
import type { Operand } from "./types.ts";

/**
 * One end of a frame. A number counts from the present row: negative before it, positive after it, and infinite for
 * no bound. The other forms take any constant, such as an `interval`.
 */
export type FrameBound = number | { readonly preceding: Operand } | { readonly following: Operand };

/** Which rows of its partition a row sees. At most one of `rows`, `range` and `groups` is given. */
export interface WindowFrame {
  /** Counted in rows: `[-2, 0]` is this row and the two before it. */
  readonly rows?: readonly [start: FrameBound, end: FrameBound];
  /** By the distance of the `orderBy` value from this row's. */
  readonly range?: readonly [start: FrameBound, end: FrameBound];
  /** Counted in runs of rows that tie. */
  readonly groups?: readonly [start: FrameBound, end: FrameBound];
  /** What to leave out of that frame: the row itself, all the rows that tie with it, or those but itself. */
  readonly exclude?: "current row" | "group" | "ties";
}

export const FRAME_UNITS = ["rows", "range", "groups"] as const;

const EXCLUSIONS: readonly WindowFrame["exclude"][] = ["current row", "group", "ties"];

type ToNode = (operand: Operand) => ast.Expression;

export function frameSpec(frame: WindowFrame, toNode: ToNode): ast.FrameSpec | undefined {
  const [units, other] = FRAME_UNITS.filter((name) => frame[name] !== undefined);
  const { exclude } = frame;
  if (exclude !== undefined && (units === undefined || !EXCLUSIONS.includes(exclude))) {
    const reason = 'exclude must be "current row", "group" or "ties", and needs rows, range or groups';
    throw new QuernError("config", reason, { option: "exclude" });
  }
  if (units === undefined) return undefined;
  if (other !== undefined) throw new QuernError("config", `A window cannot have both ${units} and ${other}`);
  const bounds = frame[units]!;
  if (bounds?.length !== 2) throw new QuernError("config", `${units} must be [start, end]`, { option: units });
  return { units, start: boundSpec(bounds[0], toNode), end: boundSpec(bounds[1], toNode), exclude };
}

function boundSpec(bound: FrameBound, toNode: ToNode): ast.BoundSpec {
  if (bound === 0) return { kind: "current" };
  if (typeof bound === "number" && !Number.isNaN(bound)) {
    const offset = Number.isFinite(bound) ? toNode(Math.abs(bound)) : null;
    return { kind: bound < 0 ? "preceding" : "following", offset };
  }
  if (typeof bound === "object" && bound !== null && Object.keys(bound).length === 1) {
    if ("preceding" in bound) return { kind: "preceding", offset: toNode(bound.preceding) };
    if ("following" in bound) return { kind: "following", offset: toNode(bound.following) };
  }
  throw new QuernError("config", "The bound of a frame must be a number, { preceding } or { following }");
}
