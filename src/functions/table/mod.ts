import type { SqlFunction } from "../function.ts";

export const TABLE_FUNCTIONS: readonly SqlFunction[] = [];
