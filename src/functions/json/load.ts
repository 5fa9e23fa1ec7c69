import { type Deferred, deferred } from "../deferred.ts";

export const engine: Deferred<typeof import("./engine/mod.ts")> = deferred("JSON", () => import("./engine/mod.ts"));
