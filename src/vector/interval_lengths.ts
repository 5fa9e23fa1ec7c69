import { durationType, Int64 } from "../types/data_type.ts";
import { DAYS_PER_MONTH } from "../types/interval_text.ts";
import { safeDoublesOf } from "./checked_exact.ts";
import { splitMoments } from "./moments.ts";
import { type NumberVector, numberVector, type StructVector } from "./vector.ts";

const NANOSECONDS = durationType("ns");

/** `intervalLength` of each row, as whole days and the nanoseconds left over. A row that is NULL gets any length. */
export function intervalLengths({ members }: StructVector): [days: NumberVector, nanos: NumberVector] {
  const [months, calendarDays] = [safeDoublesOf(members[0]), safeDoublesOf(members[1])];
  const { days, nanos } = splitMoments(members[2], NANOSECONDS);
  for (let row = 0; row < days.length; row++) days[row] += DAYS_PER_MONTH * months[row] + calendarDays[row];
  return [numberVector(Int64, days), numberVector(Int64, nanos)];
}
