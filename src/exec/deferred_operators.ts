// The large operators that many programs never use. A thread loads each before it first runs one.
import { type Deferred, deferred } from "../common/deferred.ts";
import type { Pipeline, SinkSpec } from "./pipeline/pipeline.ts";

export const joins: Deferred<typeof import("./join/mod.ts")> = deferred("joins", () => import("./join/mod.ts"));

export const windows: Deferred<typeof import("./window/mod.ts")> = deferred("windows", () => import("./window/mod.ts"));

export const ordered: Deferred<typeof import("./ordered/mod.ts")> = deferred(
  "ordered inputs",
  () => import("./ordered/mod.ts"),
);

/** Readies a worker for a pipeline. The calling thread loaded its operators as it made it. */
export async function loadOperatorsOf({ source, steps }: Pipeline, sink?: SinkSpec): Promise<void> {
  if (source.kind === "windows" || sink?.kind === "topPerGroup") await windows.load();
  if (source.kind === "buildRows" || steps.some(({ kind }) => kind === "probe")) await joins.load();
}
