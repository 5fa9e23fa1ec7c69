// Trigonometry in degrees. It is exact where the answer is 0, 0.5 or 1, which converting to radians is not.
import { Float64 } from "../../types/data_type.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { DOUBLE } from "../type_classes.ts";

const DEGREE = Math.PI / 180;
const OF_NUMBER = { args: { x: DOUBLE }, returns: Float64 };

function sine(angle: number): number {
  const turn = Math.abs(angle) % 360;
  const half = turn % 180;
  const acute = Math.min(half, 180 - half);
  const size = acute === 30 ? 0.5 : Math.sin(acute * DEGREE);
  return (turn < 180 === angle < 0 ? -size : size) + 0;
}

function cosine(angle: number): number {
  return sine(90 - Math.abs(angle) % 360);
}

function arcSine(x: number): number {
  return Math.abs(x) === 0.5 ? 60 * x : Math.asin(x) / DEGREE;
}

export const DEGREE_FUNCTIONS: readonly ScalarFunction[] = [
  defineScalar({
    name: "sind",
    signature: OF_NUMBER,
    doc: "The sine of an angle in degrees.",
    examples: [{ sql: "sind(30)", result: "0.5" }],
    call: sine,
  }),
  defineScalar({
    name: "cosd",
    signature: OF_NUMBER,
    doc: "The cosine of an angle in degrees.",
    examples: [{ sql: "cosd(90)", result: "0.0" }],
    call: cosine,
  }),
  defineScalar({
    name: "tand",
    signature: OF_NUMBER,
    doc: "The tangent of an angle in degrees.",
    examples: [{ sql: "tand(45)", result: "1.0" }],
    call: (angle: number) => sine(angle) / cosine(angle) + 0,
  }),
  defineScalar({
    name: "cotd",
    signature: OF_NUMBER,
    doc: "The cotangent of an angle in degrees.",
    examples: [{ sql: "cotd(135)", result: "-1.0" }],
    call: (angle: number) => cosine(angle) / sine(angle) + 0,
  }),
  defineScalar({
    name: "asind",
    signature: OF_NUMBER,
    doc: "The arc sine, in degrees.",
    examples: [{ sql: "asind(0.5)", result: "30.0" }],
    call: arcSine,
  }),
  defineScalar({
    name: "acosd",
    signature: OF_NUMBER,
    doc: "The arc cosine, in degrees.",
    examples: [{ sql: "acosd(0.5)", result: "60.0" }],
    call: (x: number) => Math.abs(x) === 0.5 ? 90 - arcSine(x) : Math.acos(x) / DEGREE,
  }),
  defineScalar({
    name: "atand",
    signature: OF_NUMBER,
    doc: "The arc tangent, in degrees.",
    examples: [{ sql: "atand(1)", result: "45.0" }],
    call: (x: number) => Math.atan(x) / DEGREE,
  }),
  defineScalar({
    name: "atan2d",
    signature: { args: { y: DOUBLE, x: DOUBLE }, returns: Float64 },
    doc: "The angle of the point (x, y), in degrees.",
    examples: [{ sql: "atan2d(1, 0)", result: "90.0" }],
    call: (y: number, x: number) => Math.atan2(y, x) / DEGREE,
  }),
];
