import type { SqlFunction } from "../function.ts";
import { generateSeriesTable, rangeTable } from "./series_tables.ts";

export const TABLE_FUNCTIONS: readonly SqlFunction[] = [generateSeriesTable, rangeTable];
