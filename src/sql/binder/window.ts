// Orderings and window definitions.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import { collationKey } from "../../plan/builder/collation.ts";
import { checkOrderable } from "../../plan/builder/detected_columns.ts";
import { nullsFirstByDefault } from "../../plan/builder/sort.ts";
import type { WindowRequest } from "../../plan/builder/aggregate_call.ts";
import type { BoundRequest } from "../../plan/builder/frame.ts";
import type { Expr, SortKey } from "../../plan/expr.ts";
import type { BoundSpec, OrderItem, Select, WindowSpec } from "../ast.ts";
import type { Binder } from "./binder.ts";
import { bindConstant } from "./literal.ts";

export function bindOrderItem(binder: Binder, item: OrderItem): SortKey {
  return sortKey(binder.expr(item.expr), item, binder.settings);
}

export function sortKey(expr: Expr, direction: Omit<OrderItem, "expr">, settings: Settings): SortKey {
  checkOrderable(expr);
  return { expr: collationKey(expr), descending: direction.descending, nullsFirst: nullsFirstOf(direction, settings) };
}

export function nullsFirstOf({ descending, nullsFirst }: Omit<OrderItem, "expr">, settings: Settings): boolean {
  return nullsFirst ?? nullsFirstByDefault(descending, settings);
}

/** The windows of a `WINDOW` clause, each with what it takes from an earlier one written out. */
export function namedWindows(binder: Binder, definitions: Select["windows"] = []): Map<string, WindowSpec> {
  const windows = new Map<string, WindowSpec>();
  for (const { name, spec } of definitions) {
    if (windows.has(binder.name(name))) {
      throw new QuernError("plan", `The window "${name.text}" is defined twice`, { span: name.span });
    }
    windows.set(binder.name(name), withBase(binder, spec, windows));
  }
  return windows;
}

export function bindWindow(outer: Binder, written: WindowSpec): WindowRequest {
  const { partitionBy, orderBy, frame } = withBase(outer, written, outer.view.windows);
  // A definition that could name a window could name itself.
  const binder = outer.with({ windows: undefined });
  const bindBound = (bound: BoundSpec): BoundRequest =>
    bound.kind === "current"
      ? bound
      : { kind: bound.kind, offset: bound.offset && bindConstant(binder, bound.offset, "a window frame") };
  return {
    partitionBy: binder.exprs(partitionBy).map(collationKey),
    orderBy: orderBy.map((item) => bindOrderItem(binder, item)),
    frame: frame && { ...frame, start: bindBound(frame.start), end: bindBound(frame.end) },
  };
}

function withBase(binder: Binder, spec: WindowSpec, windows: ReadonlyMap<string, WindowSpec> = new Map()): WindowSpec {
  if (!spec.base) return spec;
  const name = binder.name(spec.base);
  const base = windows.get(name);
  if (!base) {
    const details = { span: spec.base.span, suggestion: closestName(name, windows.keys()) };
    throw new QuernError("plan", `Cannot find window "${name}"`, details);
  }
  const refuseChange = (clause: string): never => {
    throw new QuernError("plan", `Cannot change the ${clause} of window "${name}"`, { span: spec.span });
  };
  if (spec.partitionBy.length > 0) refuseChange("PARTITION BY");
  if (spec.orderBy.length > 0 && base.orderBy.length > 0) refuseChange("ORDER BY");
  if (spec.frame && base.frame) refuseChange("frame");
  return {
    partitionBy: base.partitionBy,
    orderBy: [...base.orderBy, ...spec.orderBy],
    frame: spec.frame ?? base.frame,
  };
}
