import type { SqlFunction } from "../function.ts";

export const AGGREGATE_FUNCTIONS: readonly SqlFunction[] = [];
