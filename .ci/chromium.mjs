// Finds and starts Chromium: the one that CHROMIUM names, the system's, or on Linux one from npm, kept under scripts/.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { brotliDecompressSync } from "node:zlib";
import { install, mustRun, ROOT } from "../scripts/tools.mjs";

const PACKED = join(ROOT, "scripts/chromium/node_modules/@sparticuz/chromium/bin");
const OWN_CHROMIUM = join(PACKED, "unpacked/chromium");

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
  return process.env.CHROMIUM ?? [...candidates, OWN_CHROMIUM].find((path) => existsSync(path));
}

/** Installs the one from npm, if there is no other and it runs here. Nothing is put outside the project. */
export function installChromium() {
  if (findChromium() !== undefined || process.platform !== "linux" || process.arch !== "x64") return;
  install("scripts/chromium");
  const folder = dirname(OWN_CHROMIUM);
  const unpack = (name) => {
    const path = join(PACKED, name);
    writeFileSync(path, brotliDecompressSync(readFileSync(`${path}.br`)), { mode: 0o755 });
    return path;
  };
  mkdirSync(folder, { recursive: true });
  for (const archive of ["al2023.tar", "fonts.tar", "swiftshader.tar"]) {
    mustRun("tar", ["-xf", unpack(archive), "-C", folder]);
  }
  writeFileSync(join(folder, "fonts.conf"), '<fontconfig><dir prefix="relative">fonts</dir></fontconfig>');
  renameSync(unpack("chromium"), OWN_CHROMIUM);
}

export function launchChromium() {
  const { chromium } = createRequire(join(ROOT, "scripts/"))("playwright-core");
  const executablePath = findChromium();
  const folder = dirname(OWN_CHROMIUM);
  const ownLibraries = { LD_LIBRARY_PATH: join(folder, "lib"), FONTCONFIG_PATH: folder };
  const env = { ...process.env, ...(executablePath === OWN_CHROMIUM && ownLibraries) };
  return chromium.launch({ executablePath, args: FLAGS, env });
}
