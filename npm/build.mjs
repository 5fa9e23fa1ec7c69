// Builds the Node package into npm/dist.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { compile, ROOT } from "./compile.mjs";

const dist = join(ROOT, "npm/dist");
rmSync(dist, { recursive: true, force: true });
compile(["mod.ts", "src"], dist);
