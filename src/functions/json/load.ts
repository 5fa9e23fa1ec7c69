import { type Deferred, deferred } from "../../common/deferred.ts";

export const engine: Deferred<typeof import("./engine/mod.ts")> = deferred("JSON", () => import("./engine/mod.ts"));
