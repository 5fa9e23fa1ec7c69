import type { SqlFunction } from "../function.ts";

export const CONDITIONAL_FUNCTIONS: readonly SqlFunction[] = [];
