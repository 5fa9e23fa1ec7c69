// Arithmetic on whole numbers of any size. Each operation stays in doubles for as long as that is exact.
import { type Exact, exact } from "./value.ts";

export function addExact(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a + b)) return a + b;
  return exact(BigInt(a) + BigInt(b));
}

export function subtractExact(a: Exact, b: Exact): Exact {
  return addExact(a, negateExact(b));
}

export function negateExact(value: Exact): Exact {
  return typeof value === "number" ? 0 - value : -value;
}

export function multiplyExact(a: Exact, b: Exact): Exact {
  // Adding 0 turns -0 into 0.
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a * b)) return a * b + 0;
  return exact(BigInt(a) * BigInt(b));
}

/** The quotient, rounded toward zero. `b` is not 0. */
export function divideExact(a: Exact, b: Exact): Exact {
  // The quotient of safe integers is never so near a whole number that a double rounds it there.
  if (typeof a === "number" && typeof b === "number") return Math.trunc(a / b) + 0;
  return exact(BigInt(a) / BigInt(b));
}

/** What `divideExact` leaves over, with the sign of `a`. */
export function remainderExact(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number") return a % b + 0;
  return exact(BigInt(a) % BigInt(b));
}

/** The quotient, rounded down. `b` is positive. */
export function floorDivideExact(a: Exact, b: Exact): Exact {
  const quotient = divideExact(a, b);
  return remainderExact(a, b) < 0 ? addExact(quotient, -1) : quotient;
}

/** The quotient, rounded up. `b` is positive. */
export function ceilDivideExact(a: Exact, b: Exact): Exact {
  return negateExact(floorDivideExact(negateExact(a), b));
}

/** The quotient, rounded to the nearest and halves away from zero. `b` is positive. */
export function roundDivideExact(a: Exact, b: Exact): Exact {
  const quotient = divideExact(a, b);
  const twiceRest = multiplyExact(remainderExact(a, b), a < 0 ? -2 : 2);
  return twiceRest < b ? quotient : addExact(quotient, a < 0 ? -1 : 1);
}

const POWERS_OF_TEN: Exact[] = [1];

/** Ten to a small power that is not negative. */
export function powerOfTen(exponent: number): Exact {
  while (POWERS_OF_TEN.length <= exponent) POWERS_OF_TEN.push(multiplyExact(POWERS_OF_TEN.at(-1)!, 10));
  return POWERS_OF_TEN[exponent];
}

/** The whole part of a double; undefined for NaN and the infinities. */
export function truncateToExact(value: number): Exact | undefined {
  if (!Number.isFinite(value)) return undefined;
  const whole = Math.trunc(value) + 0;
  return Number.isSafeInteger(whole) ? whole : BigInt(whole);
}
