import { SessionContext } from "../../mod.ts";

/** One input. */
export interface Trial {
  run(): Promise<unknown>;
  describe(): string;
}

/** A context that caps time and memory, and can reach no real file. */
export function cappedContext(timeoutMs: number, batchSize = 8192): SessionContext {
  const policy = { timeoutMs, maxRows: 100_000, read: ["mem://"], write: ["mem://"] };
  return new SessionContext({ targetPartitions: 1, batchSize, memoryLimit: "64M", policy });
}
