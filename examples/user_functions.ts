// One function of each kind, from closures.
import { col, SessionContext } from "../mod.ts";

const ctx = new SessionContext();

const pounds = ctx.registerUdf({ name: "pounds", args: ["DOUBLE"], returns: "DOUBLE", call: (kg) => kg / 0.45359237 });

// As a request to a service would, this one takes its time. At most four calls are under way at once.
ctx.registerUdf({
  name: "mill_of",
  args: ["TEXT"],
  returns: "TEXT",
  concurrency: 4,
  async call(grain) {
    await new Promise((resolve) => setTimeout(resolve, 5));
    return grain === "rye" ? "North mill" : "River mill";
  },
});

ctx.registerUdaf({
  name: "geometric_mean",
  args: ["DOUBLE"],
  returns: "DOUBLE",
  start: () => ({ logs: 0, count: 0 }),
  add: ({ logs, count }, x) => ({ logs: logs + Math.log(x), count: count + 1 }),
  finish: ({ logs, count }) => count === 0 ? null : Math.exp(logs / count),
});

ctx.registerUdwf({
  name: "smoothed",
  args: ["DOUBLE"],
  returns: "DOUBLE",
  call({ args: [values] }) {
    let level: number | null = null;
    return values.map((value) => level = value === null ? level : (value + (level ?? value)) / 2);
  },
});

const deliveries = ctx.registerUdtf({
  name: "deliveries",
  args: ["INT"],
  schema: { day: "INT", grain: "TEXT", kg: "DOUBLE" },
  *call(days) {
    for (let day = 1; day <= days; day++) yield { day, grain: day % 2 ? "rye" : "wheat", kg: 10 * day };
  },
});

await (await ctx.sql(`
  SELECT day, mill_of(grain) AS mill, smoothed(kg) OVER (ORDER BY day) AS trend,
    round(geometric_mean(kg) OVER (PARTITION BY grain), 2) AS typical
  FROM deliveries(5) ORDER BY day
`)).show();

await deliveries(2).select("grain", { lb: pounds(col("kg")) }).show();
