// Finds and starts the system's Chromium. Set CHROMIUM to the path of a browser that is elsewhere.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import process from "node:process";
import { ROOT, run } from "../scripts/tools.mjs";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** These keep it from calling on anything but the page. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export function findChromium() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
}

/** Installs Debian's, if there is none and we are root. */
export function installChromium() {
  if (findChromium() !== undefined || process.getuid?.() !== 0) return;
  run("apt-get", ["update"], { capture: true });
  const { ok, output } = run("apt-get", ["install", "--yes", "--no-install-recommends", "chromium"], { capture: true });
  if (!ok) console.log(`Chromium could not be installed:\n${output}`);
}

export function launchChromium() {
  const { chromium } = createRequire(join(ROOT, "scripts/"))("playwright-core");
  return chromium.launch({ executablePath: findChromium(), args: FLAGS });
}
