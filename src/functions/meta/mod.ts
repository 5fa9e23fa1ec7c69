import type { SqlFunction } from "../function.ts";

export const META_FUNCTIONS: readonly SqlFunction[] = [];
