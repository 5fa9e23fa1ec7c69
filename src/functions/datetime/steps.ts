import { floorMod } from "../../types/calendar.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";

const floorToStep = (ticks: number, step: number, phase: number): number => ticks - floorMod(ticks - phase, step);

/**
 * Rounds a call's second argument down to `phase` plus a multiple of `step`, both in its ticks. Undefined unless both
 * are safe integers.
 */
export function floorToStepForm(step: number, phase: number): NumericForm | undefined {
  if (!Number.isSafeInteger(step) || !Number.isSafeInteger(phase)) return undefined;
  return { reads: [1], apply: floorToStep, constants: [step, floorMod(phase, step)], bound: (size) => size + 2 * step };
}
