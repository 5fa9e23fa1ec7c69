// Runs a command with a server of its own, which it finds through PGHOST and its kin: run.mjs COMMAND [ARGUMENT...]
import process from "node:process";
import { runWithServers } from "./with_servers.mjs";

if (process.argv.length < 3) {
  console.error("Usage: node scripts/postgres/run.mjs COMMAND [ARGUMENT...]");
  process.exit(2);
}
await runWithServers([{}], [process.argv.slice(2)]);
