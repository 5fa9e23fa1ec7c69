#!/usr/bin/env node
// The `quern` shell. See docs/shell.md.
import { main } from "./src/cli/main.ts";
import { runInTerminal } from "./src/runtime/terminal.ts";

await runInTerminal(main);
