// Bun rejects `npm:` specifiers and Deno, outside this folder, cannot resolve bare ones. So `src/deps` uses the first
// kind, and this script writes a twin of the second kind for each, with the `paths` that lead Bun to it.
// Run it after adding or upgrading a dependency.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const deps = new URL("../src/deps/", import.meta.url);
const twins = new URL("bare/", deps);
const SPECIFIER = /([^;]*?)from "(npm:(@?[^@"]+)@[^/"]+([^"]*))"/g;

const imports = new Map();
for (
  const file of readdirSync(deps).filter((name) => name.endsWith(".ts")).sort()
) {
  for (
    const [, clause, specifier, name, subpath] of readFileSync(
      new URL(file, deps),
      "utf8",
    ).matchAll(SPECIFIER)
  ) {
    const usesDefault = /\bdefault\b|^import (?!type\b)\w+[ ,]/m.test(
      clause.replace(/\/\/.*|\/\*[^]*?\*\//g, ""),
    );
    imports.set(specifier, {
      bare: name + subpath,
      usesDefault: usesDefault || imports.get(specifier)?.usesDefault,
    });
  }
}

mkdirSync(twins, { recursive: true });
const paths = {};
for (const [specifier, { bare, usesDefault }] of imports) {
  const file = `${bare.replace(/\.js$/, "").replace(/^@/, "").replace(/\W+/g, "_")}.js`;
  const lines = [
    `export * from "${bare}";`,
    ...(usesDefault ? [`export { default } from "${bare}";`] : []),
  ];
  writeFileSync(new URL(file, twins), `${lines.join("\n")}\n`);
  paths[specifier] = [`./bare/${file}`];
}
for (const file of readdirSync(twins)) {
  if (!Object.values(paths).flat().includes(`./bare/${file}`)) {
    rmSync(new URL(file, twins));
  }
}
writeFileSync(
  new URL("tsconfig.json", deps),
  `${JSON.stringify({ compilerOptions: { paths } }, null, 2)}\n`,
);
