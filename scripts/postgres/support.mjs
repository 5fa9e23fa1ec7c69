// The client, for programs that `run.mjs` or `cluster.mjs` has started.
import { createRequire } from "node:module";
import process from "node:process";

// These programs drop tables, so they must not find a server of the user's own.
if (process.env.SHARD_PORTS === undefined) throw new Error("Run this through scripts/postgres/run.mjs");

export const pg = createRequire(import.meta.url)("pg");
