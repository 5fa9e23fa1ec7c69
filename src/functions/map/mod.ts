import type { SqlFunction } from "../function.ts";
import { mapEntries, mapExtract, mapKeys, mapValues } from "./access.ts";
import { makeMap, map } from "./construct.ts";

export const MAP_FUNCTIONS: readonly SqlFunction[] = [makeMap, map, mapEntries, mapExtract, mapKeys, mapValues];
