// Lets operators use the order that tables declare, and refuses what could never give a row of an unbounded table.
import { QuernError } from "../../../common/errors.ts";
import { type Column, columnExpr } from "../../../plan/expr.ts";
import type { Extent } from "../../../plan/table_source.ts";
import { rolesOf } from "../../join/join_spec.ts";
import {
  type AggregateNode,
  inputsOfNode,
  type JoinNode,
  operatorName,
  type PhysicalPlan,
  type ScanNode,
  type SortNode,
  type WindowNode,
  withInputs,
} from "../physical_plan.ts";
import type { Planning } from "../planning.ts";
import { isRunningDistinct } from "../running_distinct.ts";
import { longerOf } from "./extent.ts";
import { numberingWindow } from "./numbering_window.ts";
import { type Demand, demandOnInputs, paysToStream } from "./payoff.ts";
import {
  filteredBy,
  NO_ORDER,
  projected,
  restrictedTo,
  type RowOrder,
  satisfiedCount,
  scannedOrder,
  sortedBy,
  sortKeysOf,
  within,
} from "./row_order.ts";
import { canInterleave, takesWholePartition, waitsForEnd } from "./window_reach.ts";

/** A plan, and what is known of its rows. */
interface Flow {
  readonly node: PhysicalPlan;
  readonly order: RowOrder;
  readonly extent: Extent;
}

/** The plan with its operators chosen anew for the order of their inputs. */
export function useOrder(planning: Planning, plan: PhysicalPlan): PhysicalPlan {
  return flowOf(planning, plan, "all").node;
}

function flowOf(planning: Planning, original: PhysicalPlan, demand: Demand): Flow {
  if (original.kind === "scan") {
    return { node: original, order: orderOfScan(original), extent: original.source.extent ?? "finite" };
  }
  if (original.kind === "aggregate") return aggregateFlow(planning, original, demand);
  const inputs = inputsOfNode(original).map((input) =>
    flowOf(planning, input, demandOnInputs(planning, original, demand))
  );
  const node = withInputs(original, inputs.map((input) => input.node));
  const [input] = inputs;
  const extent = inputs.map((flow) => flow.extent).reduce(longerOf, "finite");
  switch (node.kind) {
    case "filter":
      return { node, extent, order: restrictedTo(filteredBy(input.order, node.filters), node.columns) };
    case "project":
      return { node, extent, order: projected(input.order, node.exprs, node.columns, planning) };
    case "await":
      return { ...input, node };
    case "unnest":
      return { node, extent, order: restrictedTo(input.order, node.columns.filter((_, i) => !node.lists.includes(i))) };
    case "limit":
      return { node, order: input.order, extent: node.fetch === null ? extent : "finite" };
    case "union":
      return { node: { ...node, interleaves: unboundedTableOf(node) !== undefined }, extent, order: NO_ORDER };
    case "sort":
      return sortFlow(planning, node, input);
    case "window":
      return windowFlow(planning, node, input, demand);
    case "join":
      return joinFlow(node, inputs[0], inputs[1]);
    case "with":
      afterAllOf(node, input);
      return { node, extent: inputs[1].extent, order: NO_ORDER };
    default:
      for (const flow of inputs) afterAllOf(node, flow);
      return { node, extent: "finite", order: NO_ORDER };
  }
}

function orderOfScan(node: ScanNode): RowOrder {
  return restrictedTo(filteredBy(scannedOrder(node), node.filters), node.columns);
}

const HINTS: Partial<Record<PhysicalPlan["kind"], string>> = {
  aggregate: "Group by the first column of the table's declared order, or by a date_bin of it.",
  sort: "Start the ORDER BY with the first column of the table's declared order.",
  window: "Order the window as the table is, and let its frame end before UNBOUNDED FOLLOWING.",
  join: "Only one side of a join can be unbounded, and its rows must be among those that the join gives.",
};

/** The flow of an operator that reads all of an input before it gives a row. */
function afterAllOf(node: PhysicalPlan, input: Flow): Flow {
  if (input.extent !== "unbounded") return { node, extent: "finite", order: NO_ORDER };
  const reason = `${operatorName(node)} needs all of its input, so it could never give a row of the unbounded table ` +
    `"${unboundedTableOf(input.node)}"`;
  throw new QuernError("plan", reason, { hint: HINTS[node.kind] ?? "Read the table once, or put a LIMIT on it." });
}

function unboundedTableOf(node: PhysicalPlan): string | undefined {
  if (node.kind === "scan") return node.source.extent === "unbounded" ? node.table.table : undefined;
  return inputsOfNode(node).map(unboundedTableOf).find((name) => name !== undefined);
}

/** The same plan, bound to keep the order that it was found to have, and to check what it takes on trust. */
function relyOn({ node, order }: Flow): PhysicalPlan {
  return order.keys.length === 0 ? node : inOrder(node);
}

function inOrder(node: PhysicalPlan): PhysicalPlan {
  switch (node.kind) {
    case "scan":
      return { ...node, order: sortKeysOf(orderOfScan(node), node.columns) };
    case "join":
      return { ...node, streamsProbe: true, probe: { ...node.probe, input: inOrder(node.probe.input) } };
    case "window":
      return node.streaming ? { ...node, streaming: { ...node.streaming, keepsOrder: true } } : node;
    case "sort":
    case "perRun":
      return node;
    default:
      return withInputs(node, inputsOfNode(node).map(inOrder));
  }
}

/** Runs an operator, which `over` makes, on a few runs of the input at a time. `order` is for its rows to be put in. */
function perRun(
  planning: Planning,
  input: Flow,
  runOrder: RowOrder,
  over: (run: PhysicalPlan) => PhysicalPlan,
  order: RowOrder,
): Flow {
  const body = over({ kind: "run", id: planning.nextId(), columns: input.node.columns });
  const node: PhysicalPlan = {
    kind: "perRun",
    id: planning.nextId(),
    columns: body.columns,
    input: relyOn(input),
    keys: sortKeysOf(runOrder, input.node.columns),
    body,
    order: sortKeysOf(order, body.columns),
  };
  return { node, order, extent: input.extent };
}

function aggregateFlow(planning: Planning, node: AggregateNode, demand: Demand): Flow {
  const expand = node.input.kind === "expand" ? node.input : undefined;
  const input = flowOf(planning, (expand ?? node).input, "all");
  const over = (rows: PhysicalPlan): PhysicalPlan => ({ ...node, input: expand ? { ...expand, input: rows } : rows });
  // A key that a grouping set lacks does not keep that set's groups apart.
  const isShared = (_: Column, position: number): boolean =>
    position < (expand ?? node).keyCount && (expand?.sets ?? []).every((set) => set.includes(position));
  const keys = input.node.columns.filter(isShared);
  const runOrder = restrictedTo(input.order, keys);
  const order = projected(runOrder, keys.map(columnExpr), node.columns.filter(isShared), planning);
  const streams = runOrder.keys.length > 0 && (input.extent !== "finite" || paysToStream(node, order, demand));
  return streams ? perRun(planning, input, runOrder, over, order) : afterAllOf(over(input.node), input);
}

function sortFlow(planning: Planning, node: SortNode, input: Flow): Flow {
  const { keys, fetch, columns } = node;
  const count = satisfiedCount(input.order, keys, columns);
  if (node.numbered) {
    const numbering = windowFlow(planning, numberingWindow(node), { ...input, extent: "unknown" }, "all");
    return count === keys.length ? { ...numbering, extent: input.extent } : afterAllOf(node, input);
  }
  const limited = (flow: Flow): Flow => {
    if (fetch === null) return flow;
    const limit: PhysicalPlan = { kind: "limit", id: planning.nextId(), columns, input: flow.node, skip: 0, fetch };
    return { ...flow, node: limit, extent: "finite" };
  };
  if (count === keys.length) return limited({ ...input, node: relyOn(input) });
  const runOrder = restrictedTo(input.order, keys.slice(0, count).map(({ position }) => columns[position]));
  // With an end in sight, all threads can share one sort.
  if (runOrder.keys.length === 0 || (input.extent === "finite" && fetch === null)) return afterAllOf(node, input);
  const sorted = perRun(planning, input, runOrder, (run) => ({ ...node, input: run }), NO_ORDER);
  return limited({ ...sorted, order: sortedBy(keys, columns) });
}

function windowFlow(planning: Planning, node: WindowNode, input: Flow, demand: Demand): Flow {
  const { functions } = planning;
  const { calls, orderBy, input: { columns } } = node;
  const { extent } = input;
  const partitionKeys = node.partitionBy.map((position) => columns[position]);
  const runOrder = restrictedTo(input.order, partitionKeys);
  const inRun = within(input.order, partitionKeys);
  const order = restrictedTo(input.order, node.columns);
  const hasRuns = runOrder.keys.length > 0;
  const areTogether = partitionKeys.every(({ id }) => inRun.constants.has(id));
  const waits = calls.some((call) => waitsForEnd(call, functions));
  const canStream = areTogether
    ? !calls.some((call) => takesWholePartition(call, functions)) && (hasRuns || !waits || extent !== "unbounded")
    : extent !== "finite" && !waits && calls.every(canInterleave);
  const usesOrder = input.order.keys.length > 0 && (hasRuns || orderBy.length > 0);
  // The values that a running DISTINCT has seen spill only if the window does not stream.
  const mustSpill = node.outgrowsMemory && calls.some((call) => isRunningDistinct(call, functions));
  const gains = extent !== "finite" || (usesOrder && !mustSpill && paysToStream(node, order, demand));
  if (canStream && gains && satisfiedCount(inRun, orderBy, columns) === orderBy.length) {
    const runKeys = sortKeysOf(runOrder, columns).map(({ position }) => position);
    const streaming = { runKeys: areTogether ? null : runKeys, isUnbounded: extent === "unbounded", keepsOrder: false };
    return { node: { ...node, input: relyOn(input), streaming }, order, extent };
  }
  if (!hasRuns || extent === "finite") return afterAllOf(node, input);
  return perRun(planning, input, runOrder, (run) => ({ ...node, input: run }), order);
}

function joinFlow(node: JoinNode, build: Flow, probe: Flow): Flow {
  const roles = rolesOf(node);
  afterAllOf(node, build);
  if (probe.extent === "finite" || (!roles.givesPairs && roles.build !== "nothing")) return afterAllOf(node, probe);
  // The matches of several searches, and the build rows that have none, come out of turn.
  const keepsOrder = roles.build === "nothing" && node.searches.length <= 1;
  return {
    node: { ...node, readsProbeFirst: false, streamsProbe: probe.extent === "unbounded" },
    order: keepsOrder ? restrictedTo(probe.order, node.columns) : NO_ORDER,
    extent: probe.extent,
  };
}
