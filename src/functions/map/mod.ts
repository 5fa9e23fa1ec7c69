import type { SqlFunction } from "../function.ts";
import { mapEntries, mapExtract, mapKeys, mapValues } from "./access.ts";
import { makeMap, map, mapConcat, mapFromEntries } from "./construct.ts";
import { mapContains, mapContainsValue } from "./membership.ts";

export const MAP_FUNCTIONS: readonly SqlFunction[] = [
  makeMap,
  map,
  mapConcat,
  mapContains,
  mapContainsValue,
  mapEntries,
  mapExtract,
  mapFromEntries,
  mapKeys,
  mapValues,
];
