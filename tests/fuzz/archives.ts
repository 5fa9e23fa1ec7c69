// Mutants of ZIP archives and workbooks. Checksums stop most damage to an archive, so its parts are mutated too.
import { MemoryFileSystem } from "../../mod.ts";
import { styled, workbookParts, zipOf } from "../support/archives.ts";
import { pick, type Random } from "../support/sample_values.ts";
import { mutate, TIMEOUT_MS } from "./files.ts";
import { cappedContext, type Trial } from "./trial.ts";

const SHEET = [
  ["Title"],
  [],
  ["name", "n", "day", "at", "took"],
  ["rye &amp; oats", 1.5, styled("date", 45351), styled("time", 0.5), styled("duration", 2.25)],
  [['t="inlineStr"', "<is><t>x</t></is>"], true, ['t="d"', "<v>2024-03-02</v>"], styled("timestamp", 1.5), "n/a"],
] as const;

const SAMPLES: Record<string, [ending: string, parts: Record<string, string>]> = {
  zip: ["zip", { "k=1/a.csv": "n,s\n1,rye\n2,oats\n", "k=2/b.csv": "n,s\n3,spelt\n" }],
  excel: ["xlsx", workbookParts({ Sheet1: SHEET })],
};

export async function* archiveTrials(target: string, random: Random): AsyncGenerator<Trial> {
  const [ending, parts] = SAMPLES[target];
  const path = `mem://sample.${ending}`;
  const files = new MemoryFileSystem();
  const ctx = cappedContext(TIMEOUT_MS, 8192);
  ctx.registerFileSystem("mem://", files);
  while (true) {
    const style = { isStored: random() < 0.3, isZip64: random() < 0.3 };
    const name = pick(random, Object.keys(parts));
    const bytes = target === "excel" && random() < 0.8
      ? zipOf({ ...parts, [name]: mutate(random, new TextEncoder().encode(parts[name]), true) }, style)
      : mutate(random, zipOf(parts, style), false);
    files.set(path, bytes);
    yield {
      run: async () => await (await ctx.sql(`FROM '${path}'`)).toStrings(),
      describe: () => `${path} is ${btoa(String.fromCharCode(...bytes))}`,
    };
  }
}
