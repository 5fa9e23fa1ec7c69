// Run as a program: takes away all that Quern can do without, then prints what the SQL tests make of that.
import { builtinModule } from "../../src/runtime/builtin_module.ts";

for (const name of ["SharedArrayBuffer", "WebAssembly", "Worker"]) Reflect.deleteProperty(globalThis, name);
Reflect.set(builtinModule<object>("worker_threads")!, "Worker", undefined);
// Bun has no flag that forbids code generation.
if ("Bun" in globalThis) {
  const refuse = () => {
    throw new EvalError("Code generation from strings disallowed for this context");
  };
  globalThis.Function = new Proxy(Function, { construct: refuse, apply: refuse });
}

function canGenerateCode() {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
}

const { CONFIGURATIONS, runFile, sltFiles } = await import("../support/slt_runner.ts");
const { MemoryFileSystem, SessionContext } = await import("../../mod.ts");

const problems = [];
for (const file of sltFiles()) problems.push(...await runFile(file, CONFIGURATIONS["two threads"]));

const ctx = new SessionContext({ targetPartitions: 2 });
ctx.registerFileSystem("mem://", new MemoryFileSystem());
const sums = {};
for (const name of ["a.csv.gz", "a.json.zst", "a.parquet", "a.arrow", "a.avro"]) {
  sums[name] = await ctx.sql(`COPY (SELECT value AS v, 'n' || value AS s FROM range(20000)) TO 'mem://${name}'`)
    .then(() => ctx.query(`SELECT sum(v + length(s)) AS total FROM 'mem://${name}'`))
    .then(([{ total }]) => total, (error) => `${error.kind}: ${error.reason}`);
}
console.log(JSON.stringify({ canGenerateCode: canGenerateCode(), problems, sums }));
