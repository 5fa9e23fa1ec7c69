import type { SqlFunction } from "../function.ts";
import { NAVIGATION_FUNCTIONS } from "./navigation.ts";
import { RANKING_FUNCTIONS } from "./ranking.ts";

export const WINDOW_FUNCTIONS: readonly SqlFunction[] = [...RANKING_FUNCTIONS, ...NAVIGATION_FUNCTIONS];
