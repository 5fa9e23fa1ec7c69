// PostgreSQL servers of our own, on loopback, each in a temporary folder.
import { execFile, execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";
import { promisify } from "node:util";

export const HOW_TO_INSTALL = `PostgreSQL's server was not found. Install version 14 or later:
  Debian, Ubuntu  sudo apt-get install postgresql
  Fedora          sudo dnf install postgresql-server postgresql-contrib
  macOS           brew install postgresql@17
If it is installed, set PG_BIN to the folder that holds initdb.`;

const HOST = "127.0.0.1";
const USER = "quern";

/** Its data is thrown away, so nothing need reach the disk. */
const SETTINGS = {
  listen_addresses: HOST,
  unix_socket_directories: "",
  fsync: "off",
  full_page_writes: "off",
  lc_messages: "C",
  jit: "off",
};

/** Packages keep each version's programs off the `PATH`, in a folder of its own under one of these. */
const VERSION_FOLDERS = ["/usr/lib/postgresql", "/opt/homebrew/opt", "/usr/local/opt"];

/** The folder of the server's programs, if there is one. */
export function findPrograms() {
  const newestFirst = (a, b) => b.localeCompare(a, "en", { numeric: true });
  const packaged = VERSION_FOLDERS.filter((parent) => existsSync(parent))
    .flatMap((parent) => readdirSync(parent).sort(newestFirst).map((name) => join(parent, name, "bin")));
  const { PG_BIN, PATH = "" } = process.env;
  const folders = PG_BIN ? [PG_BIN] : [...PATH.split(delimiter), ...packaged];
  return folders.find((folder) => ["initdb", "postgres"].every((name) => existsSync(join(folder, name))));
}

/** PostgreSQL refuses to run as root. */
function unprivileged() {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" })));
  return { uid, gid };
}

async function freePort() {
  const listener = createServer().listen(0, HOST);
  await once(listener, "listening");
  const { port } = listener.address();
  await once(listener.close(), "close");
  return port;
}

/** English, where the server can, since an order that is not that of the bytes is the harder case. */
async function localeFlags(initdb, options) {
  const { stdout } = await promisify(execFile)(initdb, ["--help"], options);
  return ["--locale=C", ...stdout.includes("--icu-locale") ? ["--locale-provider=icu", "--icu-locale=en-US"] : []];
}

function untilReady(server) {
  return new Promise((resolve, reject) => {
    let log = "";
    const onText = (text) => {
      log += text;
      if (!log.includes("ready to accept connections")) return;
      server.stderr.off("data", onText).resume();
      resolve();
    };
    server.stderr.setEncoding("utf8").on("data", onText);
    server.on("error", reject).on("close", () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
  });
}

/**
 * Starts a server. `config` is what pg connects with, and `stop` ends the server and removes its folder.
 * @param {{ password?: string, settings?: Record<string, string> }} [options]
 */
export async function startServer({ password = randomUUID(), settings = {} } = {}) {
  const programs = findPrograms();
  if (programs === undefined) throw new Error(HOW_TO_INSTALL);
  const owner = unprivileged();
  const folder = mkdtempSync(join(tmpdir(), "quern-postgres-"));
  const options = { ...owner, cwd: folder };
  let server;
  let closed;
  async function stop() {
    server?.kill("SIGQUIT");
    await closed;
    rmSync(folder, { recursive: true, force: true });
  }
  try {
    if (owner.uid !== undefined) chownSync(folder, owner.uid, owner.gid);
    writeFileSync(join(folder, "password"), password);
    const initdb = join(programs, "initdb");
    const flags = ["--encoding=UTF8", `--username=${USER}`, "--pwfile=password", "--auth=scram-sha-256", "--no-sync"];
    await promisify(execFile)(initdb, ["data", ...flags, ...await localeFlags(initdb, options)], options);

    const port = await freePort();
    const args = Object.entries({ ...SETTINGS, ...settings, port }).map(([name, value]) => `--${name}=${value}`);
    server = spawn(join(programs, "postgres"), ["-D", "data", ...args], {
      ...options,
      stdio: ["ignore", "ignore", "pipe"],
    });
    closed = new Promise((resolve) => server.on("close", resolve));
    await untilReady(server);
    return { config: { host: HOST, port, user: USER, password, database: "postgres" }, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
