import { SessionContext } from "quern";

export async function firstAnswer(url, sql) {
  const ctx = new SessionContext();
  await ctx.registerCsv("small", url);
  return (await ctx.query(sql)).map((row) => Object.values(row).map(String));
}
