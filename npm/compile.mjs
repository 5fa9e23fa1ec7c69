// Compiles TypeScript for Node, which can neither run it nor resolve `npm:` specifiers.
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../", import.meta.url));

const STAGE = join(ROOT, "npm/stage");

/** What Node calls the module that Deno calls `npm:name@version/path`. */
function bareSpecifier(specifier) {
  return specifier.replace(/^npm:(@?[^@]+)@[^/]+/, "$1");
}

/** For esbuild: dependencies stay packages of their own, so that Arrow's classes are the same as the user's. */
export const keepDependenciesOut = {
  name: "keep-dependencies-out",
  setup(bundler) {
    bundler.onResolve({ filter: /^npm:/ }, ({ path }) => ({ path: bareSpecifier(path), external: true }));
  },
};

/** For esbuild: takes in all dependencies but these. */
export function bundleDependencies(kept) {
  return {
    name: "bundle-dependencies",
    setup(bundler) {
      bundler.onResolve({ filter: /^npm:/ }, ({ path, kind }) => {
        const bare = bareSpecifier(path);
        const isKept = kept.some((name) => bare === name || bare.startsWith(`${name}/`));
        return isKept ? { path: bare, external: true } : bundler.resolve(bare, { kind, resolveDir: ROOT });
      });
    },
  };
}

/** Compiles the files and folders named, from the project's root, into `outDir`. */
export function compile(paths, outDir, flags = []) {
  rmSync(STAGE, { recursive: true, force: true });
  for (const path of paths) {
    const isSource = (file) => !/[\\/](node_modules|bare)$/.test(file);
    cpSync(join(ROOT, path), join(STAGE, path), { recursive: true, filter: isSource });
  }
  for (const file of readdirSync(STAGE, { recursive: true }).filter((name) => name.endsWith(".ts"))) {
    const source = readFileSync(join(STAGE, file), "utf8");
    writeFileSync(join(STAGE, file), source.replace(/(?<=(?:from |import\()")npm:[^"]+/g, bareSpecifier));
  }
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  const args = [tsc, "--project", join(ROOT, "npm"), "--outDir", outDir, ...flags];
  const { status } = spawnSync(process.execPath, args, { stdio: "inherit" });
  rmSync(STAGE, { recursive: true, force: true });
  if (status !== 0) throw new Error("tsc failed");
}
