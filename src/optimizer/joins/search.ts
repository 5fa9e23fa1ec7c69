// Finds a cheap order in which to join a graph's relations.
import { type CostModel, type JoinTree, totalCost } from "./cost_model.ts";

/** Trying every order takes 3^n steps, so larger graphs are first joined greedily down to this many trees. */
const MAX_EXHAUSTIVE_TREES = 9;

export function cheapestTree(relationCount: number, model: CostModel): JoinTree {
  let trees = Array.from({ length: relationCount }, (_, relation) => model.leaf(relation));
  // Estimates are too rough to prefer a cross join, so one is allowed only where there is no way without.
  while (trees.length > MAX_EXHAUSTIVE_TREES) {
    const best = bestPair(trees, model, false) ?? bestPair(trees, model, true)!;
    const { left, right } = best.inputs!;
    trees = trees.filter((tree) => tree !== right).map((tree) => tree === left ? best : tree);
  }
  return searchAllOrders(trees, model, false) ?? searchAllOrders(trees, model, true)!;
}

/** The join of two of the trees that adds the least work. */
function bestPair(trees: readonly JoinTree[], model: CostModel, mayCross: boolean): JoinTree | undefined {
  let best: JoinTree | undefined;
  let leastAdded = Infinity;
  for (const [i, first] of trees.entries()) {
    for (const second of trees.slice(i + 1)) {
      const joined = model.join(first, second, mayCross);
      if (joined === undefined) continue;
      const added = joined.fixedCost - first.fixedCost - second.fixedCost;
      if (best === undefined || added < leastAdded) [best, leastAdded] = [joined, added];
    }
  }
  return best;
}

/** Dynamic programming over the subsets of the trees. */
function searchAllOrders(trees: readonly JoinTree[], model: CostModel, mayCross: boolean): JoinTree | undefined {
  const best = new Array<JoinTree | undefined>(1 << trees.length).fill(undefined);
  for (const [i, tree] of trees.entries()) best[1 << i] = tree;
  for (let subset = 1; subset < best.length; subset++) {
    // The first tree always goes left, so that each split is tried once and ties keep the written order.
    const rest = subset & (subset - 1);
    for (let part = rest; part !== 0; part = (part - 1) & rest) {
      const left = best[subset ^ part];
      const right = best[part];
      if (left === undefined || right === undefined) continue;
      const cheapest = best[subset];
      if (cheapest && left.fixedCost + right.fixedCost >= totalCost(cheapest)) continue;
      const joined = model.join(left, right, mayCross);
      if (joined && (cheapest === undefined || totalCost(joined) < totalCost(cheapest))) best[subset] = joined;
    }
  }
  return best.at(-1);
}
