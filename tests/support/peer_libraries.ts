// The roots of apache-arrow and avsc, as a user would load them, to check Quern's output from outside.
// Deno resolves only `npm:` specifiers here, and the other runtimes only bare ones.
const inDeno = "Deno" in globalThis;

export const arrow = await import(inDeno ? "npm:apache-arrow@21.2.0" : "apache-arrow");
export const avsc = (await import(inDeno ? "npm:avsc@5.7.9" : "avsc")).default;
export const hyparquet = await import(inDeno ? "npm:hyparquet@1.31.5" : "hyparquet");
