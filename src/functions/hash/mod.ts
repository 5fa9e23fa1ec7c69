import type { SqlFunction } from "../function.ts";

export const HASH_FUNCTIONS: readonly SqlFunction[] = [];
