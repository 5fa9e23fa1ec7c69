import type { Column, Expr } from "../../plan/expr.ts";
import { printExpr } from "../../plan/print_expr.ts";
import { memberPaths } from "../../types/members.ts";
import { formatBytes } from "../memory/pool.ts";
import type { Metrics, Profile } from "../profile.ts";
import type { SortColumn } from "../sort/sort_rows.ts";
import { inputsOfNode, type JoinNode, operatorName, type PhysicalPlan } from "./physical_plan.ts";

/** A physical plan as an indented tree. With a profile, each line also says what the operator did. */
export function explainPhysical(plan: PhysicalPlan, profile?: Profile): string {
  const lines: string[] = [];
  const visit = (node: PhysicalPlan, depth: number): void => {
    const details = describeOperator(node).filter(Boolean).join(", ");
    const measured = profile ? ` [${describeMetrics(node, profile.of(node.id))}]` : "";
    lines.push(`${"  ".repeat(depth)}${operatorName(node)}${details && ": "}${details}${measured}`);
    for (const input of inputsOfNode(node)) visit(input, depth + 1);
  };
  visit(plan, 0);
  return lines.join("\n");
}

function list(name: string, items: readonly string[]): string {
  return items.length === 0 ? "" : `${name}=[${items.join(", ")}]`;
}

function names(columns: readonly Column[]): string[] {
  return columns.map((column) => column.name);
}

function printed(exprs: readonly Expr[]): string[] {
  return exprs.map((expr) => printExpr(expr));
}

function order(keys: readonly SortColumn[], columns: readonly Column[]): string[] {
  return keys.map(({ position, descending, nullsFirst }) =>
    `${columns[position].name} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`
  );
}

/** What is shown beside an operator's name. Some of the texts may be empty. */
export function describeOperator(node: PhysicalPlan): string[] {
  switch (node.kind) {
    case "scan": {
      const limit = node.limit === null ? "" : `limit=${node.limit}`;
      const members = node.scanned.flatMap(({ name }, i) =>
        node.members[i] === "all" ? [] : memberPaths(name, node.members[i])
      );
      return [
        node.table.table,
        list("columns", names(node.columns)),
        list("members", members),
        list("filters", printed(node.filters)),
        list("order", order(node.order ?? [], node.columns)),
        limit,
        node.source.describeQuery?.(node.projection) ?? "",
      ];
    }
    case "fetch":
      return describeOperator(node.scan);
    case "values":
      return [`rows=${node.rows.length}`];
    case "filter":
      return [printed(node.filters).join(" AND ")];
    case "project":
      return printed(node.exprs);
    case "await":
      return [printExpr(node.call)];
    case "expand":
      return [list("sets", node.sets.map((set) => `(${names(set.map((key) => node.columns[key])).join(", ")})`))];
    case "aggregate":
      return [list("keys", names(node.columns.slice(0, node.keyCount))), list("aggregates", printed(node.calls))];
    case "join":
      return describeJoin(node);
    case "sort":
      return [
        list("keys", order(node.keys, node.columns)),
        node.fetch === null ? "" : `fetch=${node.fetch}`,
        node.numbered ? "numbered" : "",
      ];
    case "window":
      return [...printed(node.calls), node.rankLimit ? `top=${node.rankLimit.count}` : ""];
    case "limit":
      return [node.skip === 0 ? "" : `skip=${node.skip}`, node.fetch === null ? "" : `fetch=${node.fetch}`];
    case "perRun":
      return [list("keys", order(node.keys, node.input.columns))];
    case "run":
      return [];
    case "union":
      return [node.interleaves ? "interleaved" : ""];
    case "unnest":
      return names(node.lists.map((position) => node.input.columns[position]));
    case "with":
    case "reference":
      return [node.name];
    case "recursive":
      return [node.name, node.distinct ? "distinct" : ""];
  }
}

function describeJoin(node: JoinNode): string[] {
  const { type, build, probe, buildIsLeft, nullsEqual, filter, searches } = node;
  const keys = nullsEqual.map((equal, i) =>
    `${build.input.columns[build.keys[i]].name} ${equal ? "IS NOT DISTINCT FROM" : "="} ${
      probe.input.columns[probe.keys[i]].name
    }`
  );
  return [
    type,
    `build=${buildIsLeft ? "left" : "right"}`,
    list("keys", keys),
    filter ? `filter=${printExpr(filter)}` : "",
    searches.length > 1 ? `alternatives=${searches.length}` : "",
    list("order", order(node.order, build.input.columns)),
    node.keepsBuild ? "built once" : "",
  ];
}

function describeMetrics(node: PhysicalPlan, metrics: Metrics): string {
  const parts = [
    `rows=${metrics.rows}`,
    `time=${metrics.milliseconds.toFixed(2)} ms`,
    `memory=${formatBytes(metrics.peakBytes)}`,
  ];
  if (node.kind === "join" && node.filter !== null) parts.push(`pairs=${metrics.pairs}`);
  if (metrics.spilledBytes > 0) parts.push(`spilled=${formatBytes(metrics.spilledBytes)}`);
  if (node.kind === "scan" || node.kind === "fetch") {
    parts.push(`bytes_read=${formatBytes(metrics.bytesRead)}`, `bytes_pruned=${formatBytes(metrics.bytesPruned)}`);
    parts.push(`rows_pruned=${metrics.rowsPruned}`);
  }
  return parts.join(", ");
}
