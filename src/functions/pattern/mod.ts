import type { SqlFunction } from "../function.ts";

export const PATTERN_FUNCTIONS: readonly SqlFunction[] = [];
