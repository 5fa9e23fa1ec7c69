// Which types convert to which, by DataFusion's rules.
export { canCast, canCoerce } from "./castability.ts";
export { commonType, comparisonType, unionType } from "./common_type.ts";
export { commonNumericType } from "./numeric_coercion.ts";
