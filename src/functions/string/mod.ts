import type { SqlFunction } from "../function.ts";

export const STRING_FUNCTIONS: readonly SqlFunction[] = [];
