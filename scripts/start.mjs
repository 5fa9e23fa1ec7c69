// Runs an example in Node, on the built package: start.mjs [NAME [ARGUMENT...]]
import { readdirSync } from "node:fs";
import { join, parse } from "node:path";
import process from "node:process";
import { buildPackage, mustRun, ROOT } from "./tools.mjs";

const [wanted = "start", ...args] = process.argv.slice(2);
const files = readdirSync(join(ROOT, "examples")).filter((file) => /\.(ts|mjs)$/.test(file));
const file = files.find((candidate) => parse(candidate).name === parse(wanted).name);
if (file === undefined) {
  console.error(
    `There is no example "${wanted}". Try one of: ${files.map((name) => parse(name).name).join(", ")}.`,
  );
  process.exit(1);
}

buildPackage();
// It needs esbuild, which has only now been installed.
const { buildExample } = await import("../npm/build_example.mjs");
mustRun("node", [await buildExample(file), ...args]);
