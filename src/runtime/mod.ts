/**
 * The only code that knows whether this is Deno, Bun, Node or a browser: the machine's facts, the event loop, threads,
 * local and spill files (in a browser, those of `opfs/`), the terminal and WebAssembly.
 *
 * It is mostly functions. A `Permission` is what Deno may be asked for.
 *
 * May import: common.
 *
 * @module
 */
