// Assembles each `name.wat` under src/ into `name_wasm.ts` beside it. Run it after editing one.
// With --check it writes nothing, and fails if a generated module is out of date.
import { Buffer } from "node:buffer";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { createRequire } from "node:module";

const wabt = await createRequire(import.meta.url)("wabt")();
const root = fileURLToPath(new URL("../src/", import.meta.url));

function moduleText(source) {
  const parsed = wabt.parseWat(source, readFileSync(source, "utf8"));
  parsed.validate();
  const lines = Buffer.from(parsed.toBinary({}).buffer).toString("base64")
    .match(/.{1,112}/g);
  return `// Generated from ${basename(source)} by scripts/build_wasm.mjs. Do not edit.\n\n` +
    `/** The assembled module, in Base64. */\nexport const WASM: string = \`\n${lines.join("\n")}\n\`;\n`;
}

for (
  const name of readdirSync(root, { recursive: true }).filter((name) => name.endsWith(".wat"))
) {
  const target = join(root, name.replace(/\.wat$/, "_wasm.ts"));
  const text = moduleText(join(root, name));
  if (existsSync(target) && readFileSync(target, "utf8") === text) continue;
  if (process.argv.includes("--check")) {
    console.error(`${target} is out of date: run node scripts/build_wasm.mjs`);
    process.exitCode = 1;
  } else {
    writeFileSync(target, text);
  }
}
