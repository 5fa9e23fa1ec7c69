import type { SqlFunction } from "../function.ts";

export const MAP_FUNCTIONS: readonly SqlFunction[] = [];
