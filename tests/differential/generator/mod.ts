// From a seed to a case and its tables, in any dialect.
import { Dice } from "../dice.ts";
import type { Case } from "./case.ts";
import { randomChain } from "./chains.ts";
import { randomChange } from "./changes.ts";
import type { Dialect } from "./dialect.ts";
import { QueryGenerator } from "./queries.ts";
import { createTables } from "./tables.ts";
import { Vocabulary } from "./vocabulary.ts";
import { type Zone, ZONES } from "./zones.ts";

/** Runs of this many seeds share their tables. */
export const SEEDS_PER_DATABASE = 200;

export function databaseOf(seed: number): number {
  return Math.floor(seed / SEEDS_PER_DATABASE);
}

export function zoneOf(database: number): Zone {
  return ZONES[database % ZONES.length];
}

/** The statements that make a database. */
export function databaseSetup(database: number, dialect: Dialect): string[] {
  return createTables(new Dice(-1 - database), dialect, zoneOf(database));
}

export function randomCase(seed: number, dialect: Dialect): Case {
  const words = new Vocabulary(new Dice(seed), dialect, zoneOf(databaseOf(seed)));
  return words.dice.choose(
    [15, () => randomQuery(words)],
    [3, () => randomChain(words)],
    [2, () => randomChange(words)],
  );
}

/** Shallow queries try expressions, and deep ones the planner. */
function randomQuery(words: Vocabulary): Case {
  const queries = new QueryGenerator(words);
  const around = { outer: [], nesting: words.dice.pick([0, 0, 0, 0, 1, 1, 2, 3]) };
  const kinds = words.kinds();
  const isOrdered = words.dice.chance(0.1);
  return {
    form: "query",
    query: isOrdered ? queries.sorted(around, kinds) : queries.query(around, kinds),
    kinds,
    isOrdered,
  };
}
