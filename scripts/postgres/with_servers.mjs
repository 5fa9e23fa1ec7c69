// Runs programs against servers that last only as long, whatever ends them.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import process from "node:process";
import { environment, install, installTools, ROOT } from "../tools.mjs";
import { findPrograms, HOW_TO_INSTALL, startServer } from "./server.mjs";

const INTERRUPTED = 130;

/**
 * Starts a server for each of `settings`, and runs the commands in turn until one fails. They find the first server
 * through PGHOST and its kin, and the ports of the others in SHARD_PORTS. It sets the exit code of the process.
 * @param {Record<string, string>[]} settings
 * @param {string[][]} commands
 */
export async function runWithServers(settings, commands) {
  if (findPrograms() === undefined) {
    console.error(HOW_TO_INSTALL);
    process.exit(1);
  }
  installTools();
  install("scripts/postgres");
  const interruption = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => interruption.abort());
  const { signal } = interruption;
  const password = randomUUID();
  const starting = settings.map((each) => startServer({ password, settings: each }));
  try {
    const env = { ...environment(), ...variablesFor((await Promise.all(starting)).map(({ config }) => config)) };
    for (const [command, ...args] of commands) {
      signal.throwIfAborted();
      const [code] = await once(spawn(command, args, { cwd: ROOT, env, signal, stdio: "inherit" }), "exit");
      process.exitCode = code ?? 1;
      if (code !== 0) break;
    }
  } catch (error) {
    if (!signal.aborted) console.error(error.message);
    process.exitCode = signal.aborted ? INTERRUPTED : 1;
  } finally {
    for (const { value: server } of await Promise.allSettled(starting)) await server?.stop();
  }
}

function variablesFor([{ host, port, user, password, database }, ...shards]) {
  return {
    PGHOST: host,
    PGPORT: String(port),
    PGUSER: user,
    PGPASSWORD: password,
    PGDATABASE: database,
    PGSSLMODE: "disable",
    SHARD_PORTS: shards.map((shard) => shard.port).join(),
  };
}
