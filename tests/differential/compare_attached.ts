// Runs random queries over tables in another database, and compares the answers with those that Quern gives alone.
import type { RemoteDatabase } from "../../mod.ts";
import { isSentWhole } from "../support/sent_whole.ts";
import { answerOf } from "./answers.ts";
import { attachedVariant, QuernEngine } from "./engines/quern.ts";
import { explainError } from "./explanations.ts";
import { databaseOf, databaseSetup, randomCase } from "./generator/mod.ts";
import { TABLES } from "./generator/tables.ts";

export interface AttachedDatabase {
  readonly database: RemoteDatabase;
  readonly schema: string;
  /** Replaces its tables with those of one of the generator's databases. */
  load(database: number): Promise<void>;
}

const REPORT_EVERY = 2000;

/** So often, half of the tables stay here, to go along with joins as keys or values. */
const MIXED_EVERY = 4;

/** Goes through the seeds from `first` until `count` queries have been compared. It gives the differences. */
export async function compareAttached({ database, schema, load }: AttachedDatabase, count: number, first = 0) {
  let seed = first;
  let isWhole = false;
  const own = new QuernEngine();
  const attached = attachedVariant(database, schema, {
    localTables: () => seed % MIXED_EVERY === 0 ? TABLES.slice(TABLES.length / 2) : [],
    onFrame: (frame) => isWhole = isSentWhole(frame.optimizedPlan()),
  });
  const differences: string[] = [];
  let [compared, sentWhole, explained] = [0, 0, 0];
  for (; compared < count; seed++) {
    if (seed === first || databaseOf(seed) !== databaseOf(seed - 1)) {
      for (const engine of [own, attached]) await engine.execute(databaseSetup(databaseOf(seed), "quern"));
      await load(databaseOf(seed));
    }
    const given = randomCase(seed, "quern");
    if (given.change) continue;
    const expected = await answerOf(given, () => own.run(given));
    if (expected.failed) continue;
    const actual = await answerOf(given, () => attached.run(given));
    compared++;
    if (actual.text === expected.text) sentWhole += Number(isWhole);
    else if (explainError(actual)) console.log(`-- seed ${seed}, documented failure ${++explained}: ${actual.text}`);
    else differences.push(`-- seed ${seed}\n${given.query}\n-- alone: ${expected.text}\n-- attached: ${actual.text}`);
    if (compared % REPORT_EVERY !== 0 && compared < count) continue;
    console.log(
      `${compared} queries from seeds ${first} to ${seed}: ${sentWhole} were sent whole, ` +
        `${explained} failed in a documented way, and ${differences.length} differ`,
    );
  }
  return differences;
}
