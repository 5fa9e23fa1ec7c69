// The results of all runs with the same settings, kept in one file: a later run replaces only what it measured again.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { arch, availableParallelism, cpus, totalmem, type } from "node:os";
import { dirname, join } from "node:path";

/**
 * @typedef {object} Entry one side's run of one suite
 * @property {string} suite
 * @property {string} side
 * @property {import("./statistics.mjs").Outcome[]} outcomes
 * @property {number} [peak] resident memory, in megabytes
 * @property {string} command
 * @property {string} hardware
 * @property {string[]} versions
 */

export function describeHardware() {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GB of memory`;
  return `${cpus()[0]?.model.trim() ?? "unknown CPU"}, ${availableParallelism()} cores, ${memory}, ${type()} ${arch()}`;
}

export class Results {
  /** @param {Entry[]} entries */
  constructor(entries = []) {
    this.entries = entries;
  }

  static pathFor({ results, scale, threads, seed }) {
    return join(results, `scale${scale}-threads${threads}-seed${seed}.json`);
  }

  static read(path) {
    return new Results(
      existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : [],
    );
  }

  write(path) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, JSON.stringify(this.entries));
  }

  /** @returns {Entry | undefined} */
  get(suite, side) {
    return this.entries.find((entry) => entry.suite === suite && entry.side === side);
  }

  /** @param {Entry} entry */
  add(entry) {
    const replaced = this.get(entry.suite, entry.side);
    this.entries = [
      ...this.entries.filter((other) => other !== replaced),
      entry,
    ];
  }
}
