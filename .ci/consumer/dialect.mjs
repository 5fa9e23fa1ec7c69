// A user's script that needs the optional peer.
import { SessionContext } from "quern";
import { loadDialect } from "quern/dialects";

const ctx = new SessionContext();
ctx.registerDialect(await loadDialect("mysql"));
console.log(JSON.stringify(await ctx.query("SELECT 85 DIV 2 AS `answer`", { dialect: "mysql" })));
