// Runs the shell in Node, building it first if need be: quern.mjs [ARGUMENT...]
import process from "node:process";
import { buildPackage } from "./tools.mjs";

buildPackage();
// npm moves to the project's root, but paths are meant from where the user stands.
process.chdir(process.env.INIT_CWD ?? ".");
await import("../npm/dist/cli.js");
