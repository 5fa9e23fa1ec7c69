// Rounding that prefers even numbers.
import { Float64, Int64 } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { BIGINT, DOUBLE, firstType, NUMERIC } from "../type_classes.ts";

export const even: ScalarFunction = defineScalar({
  name: "even",
  signature: { args: { x: DOUBLE }, returns: Float64 },
  doc: "Rounds away from zero to an even number.",
  examples: [{ sql: "even(2.1)", result: "4.0" }],
  numeric: () => ({ apply: outwardToEven }),
  call: outwardToEven,
});

function outwardToEven(x: number): number {
  return 2 * Math.sign(x) * Math.ceil(Math.abs(x) / 2);
}

export const roundEven: ScalarFunction = defineScalar({
  name: "round_even",
  aliases: ["roundbankers"],
  signature: { args: { x: NUMERIC, decimal_places: BIGINT }, optional: 1, returns: firstType },
  doc: "As `round`, but a number halfway between two others goes to the even one.",
  examples: [{ sql: "round_even(2.5)", result: "2.0" }],
  expand([x, given], { call, cast, choose, literal }) {
    const places = given ?? literal(0, Int64);
    const [two, half] = [literal(2, Int64), literal(0.5, Float64)];
    const scaled = call("*", cast(x, Float64), call("power", literal(10, Float64), cast(places, Float64)));
    // Only such a number is halfway above an even one, so that rounding away from zero is wrong for it.
    const goesInward = call("=", call("%", call("abs", scaled), two), half);
    const rounded = call("round", x, places);
    return choose(goesInward, cast(call("trunc", x, places), rounded.type), rounded);
  },
});
