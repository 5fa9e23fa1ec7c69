// A pattern with a `%` is in chrono's syntax, and any other is one of PostgreSQL's templates.
import { type Deferred, deferred } from "../../common/deferred.ts";

export const templates: Deferred<typeof import("./templates/mod.ts")> = deferred(
  "date patterns",
  () => import("./templates/mod.ts"),
);

export function isTemplate(pattern: string): boolean {
  return !pattern.includes("%");
}
