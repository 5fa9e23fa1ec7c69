// What it costs to join the relations of a graph in some order.
import { type Column, type ColumnId, type Expr, idsOf } from "../../plan/expr.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { estimateMatching, type Estimator, type Matching, rowsPerLeftRow } from "../estimate.ts";
import { type ColumnEstimate, type Estimate, estimateExpr, unknownColumn, widthOf } from "../estimate/columns.ts";
import { compositeDomain, joinedSelectivity } from "../estimate/selectivity.ts";
import { hasAtMostOneRow } from "../row_bounds.ts";
import { contains, type JoinGraph, onlyRelation, type RelationSet } from "./graph.ts";

/** Nanoseconds. */
const COST = {
  builtRow: 15,
  builtByte: 1,
  flaggedRow: 5,
  probedRow: 2,
  matchedRow: 3,
  comparedPair: 5,
  outputByte: 0.25,
};

/** The share of a scan's work that a filter on its join key cannot save: the key itself is still read. */
const UNAVOIDABLE_SHARE = 0.2;

/** Keeps products of row counts finite. */
const MAX_LOG_ROWS = 100;

/** One way to join a set of relations. */
export interface JoinTree {
  readonly relations: RelationSet;
  readonly rows: number;
  readonly width: number;
  /** The work of the relation that streams through all the joins. The keys of a later build side can lessen it. */
  readonly streamCost: number;
  /** All the other work. */
  readonly fixedCost: number;
  readonly inputs?: { readonly left: JoinTree; readonly right: JoinTree; readonly build: "left" | "right" };
}

export function totalCost(tree: JoinTree): number {
  return tree.streamCost + tree.fixedCost;
}

/** The classes that link the same relations make one composite key. */
interface Link {
  readonly relations: RelationSet;
  readonly domain: number;
}

/** Sizes and costs within one graph. The rows of a set do not depend on the order in which it is joined. */
export class CostModel {
  readonly #graph: JoinGraph;
  readonly #estimates: readonly Estimate[];
  readonly #matchings: readonly (Matching | undefined)[];
  readonly #payloads: readonly number[];
  readonly #isOneRow: readonly boolean[];
  readonly #mayJoinAnywhere: readonly boolean[];
  readonly #links: readonly Link[];
  readonly #composites: readonly Link[];
  readonly #predicateShares: readonly number[];
  readonly #sizes: Map<RelationSet, { readonly rows: number; readonly width: number }> = new Map();

  /** `wanted` are the columns that are read above the joins. */
  constructor(graph: JoinGraph, wanted: readonly Column[], estimator: Estimator) {
    const { relations, classes, predicates } = graph;
    this.#graph = graph;
    this.#estimates = relations.map(({ plan }) => estimator.of(plan));
    this.#matchings = relations.map(({ attachment }, i) =>
      attachment && estimateMatching(attachment.join, estimator.of(attachment.join.left), this.#estimates[i])
    );
    this.#isOneRow = relations.map(({ plan }) => hasAtMostOneRow(plan));
    // A single row that is tested waits for the table that it is tested against, whose scan it can then filter.
    const tested = predicates.reduce((all, predicate) => all | predicate.relations, 0);
    this.#mayJoinAnywhere = this.#isOneRow.map((isOneRow, i) => isOneRow && !contains(tested, 1 << i));

    const carried = idsOf(wanted);
    for (const { condition } of predicates) columnsRead(condition, carried);
    this.#payloads = relations.map(({ plan }) =>
      plan.schema.reduce((bytes, { id, type }) => carried.has(id) ? bytes + widthOf(type) : bytes, 0)
    );

    const keys = classes.map(({ members }) => members.map(({ expr, relation }) => this.#column(expr, relation)));
    this.#links = classes.map(({ relations }, i) => ({ relations, domain: compositeDomain([keys[i]]) }));
    this.#composites = this.#findComposites();
    const pairs = this.#allColumns();
    this.#predicateShares = predicates.map(({ condition, sides }) =>
      sides && sides[0] !== 0 && sides[1] !== 0 && condition.kind === "call"
        ? 1 / compositeDomain([condition.args.map((arg) => estimateExpr(arg, pairs))])
        : joinedSelectivity(condition, pairs, relations.map(({ plan }) => plan))
    );
  }

  leaf(relation: number): JoinTree {
    const relations = 1 << relation;
    const { rows, work } = this.#estimates[relation];
    const size = this.#graph.relations[relation].attachment
      ? { rows, width: this.#payloads[relation] }
      : this.#size(relations);
    return { relations, ...size, streamCost: work, fixedCost: 0 };
  }

  /** The cheaper way to join two trees, or undefined where they cannot be joined yet or nothing links them. */
  join(a: JoinTree, b: JoinTree, mayCross: boolean): JoinTree | undefined {
    const [left, right] = this.#isAttached(a) ? [b, a] : [a, b];
    if (this.#isAttached(left)) return undefined;
    const relations = left.relations | right.relations;
    const position = onlyRelation(right.relations);
    const attachment = this.#graph.relations[position]?.attachment;
    if (attachment && !contains(left.relations, attachment.requires)) return undefined;

    const hasKeys = attachment ? attachment.join.keys.length > 0 : this.#hasKeys(left.relations, right.relations);
    if (!mayCross && !attachment && !hasKeys && !this.#isLinked(left.relations, right.relations)) return undefined;

    const { rows, width } = this.#size(relations);
    const matching = this.#matchings[position];
    const pairs = matching ? left.rows * right.rows * matching.keyShare : rows;
    // A single row is not compared with each of the others: its values go into their scan's filter.
    const isScalarTest = !hasKeys && !attachment &&
      (this.#isOneRow[onlyRelation(left.relations)] || this.#isOneRow[position]);
    const filtersScan = hasKeys || isScalarTest;
    const shared = left.fixedCost + right.fixedCost + rows * width * COST.outputByte +
      (filtersScan ? rows * COST.matchedRow : left.rows * right.rows * COST.comparedPair);

    const building = (build: "left" | "right"): JoinTree => {
      const [held, streamed] = build === "left" ? [left, right] : [right, left];
      const type = attachment?.join.type ?? "inner";
      const dropsUnmatched = build === "left" ? type !== "full" : type === "inner" || type === "semi";
      const matched = type === "semi" && build === "right" ? rows : pairs;
      const passing = filtersScan && dropsUnmatched ? Math.min(1, matched / streamed.rows) : 1;
      // A preserved build side is flagged as it matches, and read once more at the end.
      const rowCost = COST.builtRow + held.width * COST.builtByte +
        (build === "left" && attachment ? COST.flaggedRow : 0);
      const probeCost = streamed.rows * (COST.probedRow + passing * COST.matchedRow);
      const keyCost = streamed.streamCost * (1 - passing) * UNAVOIDABLE_SHARE;
      return {
        relations,
        rows,
        width,
        streamCost: streamed.streamCost * passing,
        fixedCost: shared + held.streamCost + held.rows * rowCost + probeCost + keyCost,
        inputs: { left, right, build },
      };
    };
    const [buildingLeft, buildingRight] = [building("left"), building("right")];
    return totalCost(buildingLeft) < totalCost(buildingRight) ? buildingLeft : buildingRight;
  }

  #isAttached(tree: JoinTree): boolean {
    return tree.inputs === undefined && this.#graph.relations[onlyRelation(tree.relations)].attachment !== undefined;
  }

  #hasKeys(a: RelationSet, b: RelationSet): boolean {
    const splits = (x: RelationSet, y: RelationSet): boolean => x !== 0 && y !== 0 && contains(a, x) && contains(b, y);
    return this.#links.some(({ relations }) => (relations & a) !== 0 && (relations & b) !== 0) ||
      this.#graph.predicates.some(({ sides }) => sides && (splits(sides[0], sides[1]) || splits(sides[1], sides[0])));
  }

  /** Whether joining the sets without keys lets some condition be tested, or cannot multiply rows. */
  #isLinked(a: RelationSet, b: RelationSet): boolean {
    const [first, second] = [onlyRelation(a), onlyRelation(b)];
    if (this.#mayJoinAnywhere[first] || this.#mayJoinAnywhere[second]) return true;
    const areSingleRows = this.#isOneRow[first] && this.#isOneRow[second];
    return this.#graph.predicates.some(({ relations }) =>
      (contains(a | b, relations) && !contains(a, relations) && !contains(b, relations)) ||
      (areSingleRows && contains(relations, a | b))
    );
  }

  #size(set: RelationSet): { readonly rows: number; readonly width: number } {
    const known = this.#sizes.get(set);
    if (known) return known;
    // Logarithms, since the product of thirty tables' rows may overflow before the keys divide it.
    let logRows = 0;
    let width = 0;
    for (const [i, { attachment }] of this.#graph.relations.entries()) {
      if (!contains(set, 1 << i)) continue;
      const { rows } = this.#estimates[i];
      logRows += Math.log(attachment ? rowsPerLeftRow(attachment.join.type, this.#matchings[i]!, rows) : rows);
      width += this.#payloads[i];
    }
    for (const { relations, domain } of this.#links) {
      logRows -= Math.log(domain) * Math.max(0, countOf(relations & set) - 1);
      if ((relations & set) !== 0 && !contains(set, relations)) width += 4;
    }
    for (const { relations, domain } of this.#composites) {
      logRows -= Math.log(domain) * Math.max(0, countOf(relations & set) - 1);
    }
    for (const [i, { relations }] of this.#graph.predicates.entries()) {
      if (contains(set, relations)) logRows += Math.log(this.#predicateShares[i]);
    }
    const size = { rows: Math.max(1, Math.exp(Math.min(logRows, MAX_LOG_ROWS))), width };
    this.#sizes.set(set, size);
    return size;
  }

  /** Corrections for relations that share several keys, which together are less selective than each alone suggests. */
  #findComposites(): Link[] {
    const { relations, classes } = this.#graph;
    const composites = new Map<string, Link>();
    for (let second = 1; second < relations.length; second++) {
      for (let first = 0; first < second; first++) {
        const pair = 1 << first | 1 << second;
        const shared = classes.flatMap((linking, i) => contains(linking.relations, pair) ? i : []);
        if (shared.length < 2) continue;
        const keys = shared.map((i) =>
          classes[i].members.flatMap(({ expr, relation }) =>
            contains(pair, 1 << relation) ? this.#column(expr, relation) : []
          )
        );
        const apart = shared.reduce((product, i) => product * this.#links[i].domain, 1);
        const others = composites.get(shared.join())?.relations ?? 0;
        composites.set(shared.join(), { relations: pair | others, domain: Math.min(1, compositeDomain(keys) / apart) });
      }
    }
    return [...composites.values()];
  }

  #column(expr: Expr, relation: number): ColumnEstimate {
    return estimateExpr(expr, this.#estimates[relation]);
  }

  /** An estimate that knows the columns of every relation. */
  #allColumns(): Estimate {
    const ids = this.#graph.relations.map(({ plan }) => idsOf(plan.schema));
    const column = (id: ColumnId): ColumnEstimate =>
      this.#estimates[ids.findIndex((owned) => owned.has(id))]?.column(id) ?? unknownColumn(2);
    return { rows: this.#estimates.reduce((most, { rows }) => Math.max(most, rows), 1), work: 0, column };
  }
}

function countOf(set: RelationSet): number {
  let count = 0;
  for (let rest = set; rest !== 0; rest &= rest - 1) count++;
  return count;
}
