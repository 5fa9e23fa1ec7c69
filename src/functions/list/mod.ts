import type { SqlFunction } from "../function.ts";

export const LIST_FUNCTIONS: readonly SqlFunction[] = [];
