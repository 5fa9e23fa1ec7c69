// An HTTP endpoint that answers anyone's SQL, and lets it do nothing but read the tables named here.
// It asks itself three questions and ends. With --serve it stays up: curl -d 'SELECT * FROM orders' ADDRESS
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import process from "node:process";
import { QuernError, SessionContext } from "../mod.ts";

const MAX_SQL_LENGTH = 10_000;

const ctx = new SessionContext({
  memoryLimit: 256 * 2 ** 20,
  // With a policy, SQL can name no file or URL unless `read` or `write` lists it.
  policy: { allowDdl: false, allowDml: false, allowStatements: false, timeoutMs: 5_000, maxRows: 1_000 },
});
await ctx.registerCsv("orders", new URL("./data/orders.csv", import.meta.url));

async function answer(body: AsyncIterable<string>, signal: AbortSignal): Promise<[status: number, json: string]> {
  try {
    let text = "";
    for await (const piece of body) {
      text += piece;
      if (text.length > MAX_SQL_LENGTH) return [413, JSON.stringify({ error: "The query is too long" })];
    }
    return [200, await (await ctx.sql(text, { signal })).toJson({ signal })];
  } catch (error) {
    if (!(error instanceof QuernError)) return [500, JSON.stringify({ error: "The query did not finish" })];
    return [error.kind === "permission" ? 403 : 400, JSON.stringify({ kind: error.kind, error: error.reason })];
  }
}

const server = createServer(async (request, response) => {
  const hangUp = new AbortController();
  response.on("close", () => hangUp.abort());
  const [status, json] = await answer(request.setEncoding("utf8"), hangUp.signal);
  response.writeHead(status, { "content-type": "application/json" }).end(json);
});
await once(server.listen(0, "127.0.0.1"), "listening");
const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;

for (const body of ["SELECT count(*), sum(kg) FROM orders", "DROP TABLE orders", "SELECT * FROM 'secrets.csv'"]) {
  const response = await fetch(address, { method: "POST", body });
  console.log(`${body}\n  ${response.status} ${await response.text()}`);
}

if (process.argv.includes("--serve")) console.log(`Listening at ${address}`);
else server.close().closeAllConnections();
