import type { SqlFunction } from "../function.ts";

export const STRUCT_FUNCTIONS: readonly SqlFunction[] = [];
