import { QuernError } from "../../common/errors.ts";
import { instantType, Int32, timestampType, type TypeOf, Utf8 } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { epochSeconds, moveToLocal, moveToUtc, type TickedType } from "../../types/moment.ts";
import { offsetOfLocal, timeZone } from "../../types/time_zone.ts";
import { changeMoments, joinMoments, splitMoments } from "../../vector/moments.ts";
import { valueAt } from "../../vector/values.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { nullsOfAny } from "../operands.ts";
import { STRING } from "../type_classes.ts";
import { isInstant, tickedArgument, TIMESTAMP } from "./arguments.ts";

export const timezone: ScalarFunction = defineScalar({
  name: "timezone",
  doc: "For a `TIMESTAMPTZ`, what the clocks of `zone` show. For a `TIMESTAMP`, the instant at which they show it. " +
    "With no zone, the seconds by which a timestamp's own zone is ahead of UTC.",
  examples: [{ sql: "timezone('Asia/Tokyo', TIMESTAMPTZ '2024-05-17 00:00:00Z')", result: "2024-05-17T09:00:00" }],
  signature: [
    {
      args: { zone: STRING, expression: TIMESTAMP },
      returns([, type], _, settings) {
        const { unit } = type as TypeOf<"timestamp">;
        return isInstant(type) ? timestampType(unit) : instantType(unit, settings["execution.time_zone"]);
      },
    },
    { args: { expression: TIMESTAMP }, returns: Int32 },
  ],
  expand: (args, { call, literal }) =>
    args.length === 1 ? call("date_part", literal("timezone", Utf8), args[0]) : undefined,
  kernel(site) {
    const type = tickedArgument(site, 1);
    const givesLocal = isInstant(type);
    return (args) => {
      const [zones, values] = args;
      const constant = zones.kind === "constant" && zones.value !== null ? timeZone(zones.value as string) : undefined;
      const moments = changeMoments({ ...splitMoments(values, type), nulls: nullsOfAny(args) }, (moment, row) => {
        const zone = constant ?? timeZone(valueAt(zones, row) as string);
        if (givesLocal) moveToLocal(moment, zone);
        else moveToUtc(moment, offsetOfLocal(zone, epochSeconds(moment)));
        return true;
      });
      return joinMoments(moments, site.returns as TickedType, (row) => {
        throw new QuernError("execution", `${describeValue(valueAt(values, row), type)} is out of range in that zone`);
      });
    };
  },
});
