import type { SqlFunction } from "../function.ts";

export const DATETIME_FUNCTIONS: readonly SqlFunction[] = [];
