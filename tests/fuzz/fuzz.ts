// Feeds the engine mutants of the project's own samples. Each must end in rows, or in an error that is not ours.
import { QuernError } from "../../mod.ts";
import { seededRandom } from "../support/random.ts";
import type { Random } from "../support/sample_values.ts";
import { archiveTrials } from "./archives.ts";
import { fileTrials } from "./files.ts";
import { sqlTrials } from "./sql.ts";
import type { Trial } from "./trial.ts";

const TRIALS = {
  sql: (_: string, random: Random) => sqlTrials(random),
  csv: fileTrials,
  json: fileTrials,
  parquet: fileTrials,
  arrow: fileTrials,
  avro: fileTrials,
  zip: archiveTrials,
  excel: archiveTrials,
};

export const TARGETS = Object.keys(TRIALS) as (keyof typeof TRIALS)[];

export interface Findings {
  /** How many inputs ended in a clear error. */
  refused: number;
  /** What went wrong with each of the others that gave no rows. */
  failures: string[];
}

/** Runs `count` inputs. `watch` runs each of them, and may time it. */
export async function fuzz(
  target: typeof TARGETS[number],
  seed: number,
  count: number,
  watch = (trial: Trial) => trial.run(),
): Promise<Findings> {
  const random = seededRandom(seed);
  const findings: Findings = { refused: 0, failures: [] };
  let done = 0;
  for await (const trial of TRIALS[target](target, random)) {
    try {
      await watch(trial);
    } catch (error) {
      // A runtime's own refusal to allocate or recurse means that a limit of ours is missing.
      const isClear = error instanceof QuernError && error.kind !== "internal" && !/this runtime/.test(error.reason);
      if (isClear) findings.refused++;
      else findings.failures.push(`${target}, seed ${seed}, input ${done}: ${trial.describe()}\n=> ${stackOf(error)}`);
    }
    if (++done === count) break;
  }
  return findings;
}

function stackOf(error: unknown): string {
  const { cause = error } = error as Error;
  return String((cause as Error).stack ?? cause).split("\n").slice(0, 4).join("\n");
}
