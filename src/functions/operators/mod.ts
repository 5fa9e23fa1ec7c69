import type { SqlFunction } from "../function.ts";

export const OPERATORS: readonly SqlFunction[] = [];
