import type { SqlFunction } from "../function.ts";

export const MATH_FUNCTIONS: readonly SqlFunction[] = [];
