import type { SqlFunction } from "../function.ts";
import { mapEntries, mapExtract, mapKeys, mapValues } from "./access.ts";
import { makeMap, map } from "./construct.ts";
import { mapContains, mapContainsValue } from "./membership.ts";

export const MAP_FUNCTIONS: readonly SqlFunction[] = [
  makeMap,
  map,
  mapContains,
  mapContainsValue,
  mapEntries,
  mapExtract,
  mapKeys,
  mapValues,
];
