import type { SqlFunction } from "../function.ts";
import { error, iif, numNonnulls, numNulls } from "./choices.ts";
import { greatest, least } from "./extremes.ts";
import { coalesce, nullif, nvl, nvl2 } from "./nulls.ts";
import { withValue } from "./with_value.ts";

export const CONDITIONAL_FUNCTIONS: readonly SqlFunction[] = [
  coalesce,
  error,
  greatest,
  iif,
  least,
  nullif,
  numNonnulls,
  numNulls,
  nvl,
  nvl2,
  withValue,
];
