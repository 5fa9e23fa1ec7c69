// How tightly operators bind, from the loosest. The order is DataFusion's.

export const OR = 1;
export const AND = 2;
export const NOT = 3;
export const IS = 4;
export const LIKE = 5;
export const COMPARISON = 6;
export const BIT_OR = 7;
export const BIT_SHIFT = 8;
export const BIT_AND = 9;
export const SUM = 10;
export const PRODUCT = 11;
export const EXPONENT = 12;
export const TIME_ZONE = 13;
export const POSTFIX = 14;
