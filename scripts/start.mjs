// Builds the package and runs the first example in Node.
import { join } from "node:path";
import { compile } from "../npm/compile.mjs";
import { cpSync } from "node:fs";
import { installDependencies, mustRun, ROOT } from "./tools.mjs";

installDependencies();
const target = join(ROOT, "npm/test");
compile(["mod.ts", "src", "examples/start.ts"], target, ["--declaration", "false"]);
cpSync(join(ROOT, "examples/data"), join(target, "examples/data"), { recursive: true });
mustRun("node", [join(target, "examples/start.js")]);
