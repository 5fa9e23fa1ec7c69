import { SessionContext } from "quern";

const ENDLESS = "SELECT sum(value % 7) FROM range(1000000000000)";

export default {
  async test() {
    const ctx = new SessionContext();
    await ctx.registerCsv("stock", new File(["flour,kg\nrye,25\nspelt,10\n"], "stock.csv"));
    const [{ kg }] = await ctx.query("SELECT sum(kg) AS kg FROM stock");
    const aborted = await ctx.query(ENDLESS, { signal: AbortSignal.timeout(20) }).catch(({ name }) => name);
    const timedOut = await new SessionContext({ policy: { timeoutMs: 20 } }).query(ENDLESS).catch(({ kind }) => kind);
    console.log(JSON.stringify({ kg, aborted, timedOut }));
  },
};
