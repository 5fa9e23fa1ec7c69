// Runs in the browser build. The aggregates that most queries call load with the operators, not with their family.
export { avg } from "../../src/functions/aggregate/avg.ts";
export { count } from "../../src/functions/aggregate/count.ts";
export { max, min } from "../../src/functions/aggregate/min_max.ts";
export { sum } from "../../src/functions/aggregate/sum.ts";
