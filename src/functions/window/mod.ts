import type { SqlFunction } from "../function.ts";

export const WINDOW_FUNCTIONS: readonly SqlFunction[] = [];
