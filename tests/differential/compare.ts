// Runs random cases on Quern and its peers, and judges the answers.
import { duckdb } from "../support/duckdb.ts";
import { pglite } from "../support/pglite.ts";
import { type Answer, answerOf } from "./answers.ts";
import type { Engine } from "./engines/engine.ts";
import { openDuckDb, openPostgres } from "./engines/peers.ts";
import { QuernEngine, quernVariants } from "./engines/quern.ts";
import { explainDispute, explainError } from "./explanations.ts";
import type { Case } from "./generator/case.ts";
import { databaseOf, databaseSetup, randomCase, zoneOf } from "./generator/mod.ts";

/** The SQL that Quern writes must not depend on the zone of PostgreSQL's session. */
const IN_ANOTHER_ZONE = "SET LOCAL TIME ZONE 'Pacific/Chatham'";

/** The result of one check. */
export interface Finding {
  /** A phrase that is the same for all findings of its sort, so that they can be counted. */
  readonly summary: string;
  readonly isUnexplained?: boolean;
}

export interface Outcome {
  readonly seed: number;
  readonly given: Case;
  readonly findings: readonly Finding[];
  /** By the name of the engine, or of the way of running. */
  readonly answers: ReadonlyMap<string, Answer>;
}

export interface ComparisonOptions {
  /**
   * Whether every case runs everywhere. Otherwise it runs in one of the other ways, and on the peers only until one
   * of them has Quern's answer.
   */
  readonly exhaustive?: boolean;
}

/** A way to get the answer to a case. */
interface Way {
  readonly name: string;
  readonly engine: Engine;
  spell(): Case | Promise<Case>;
}

type Stance = "agrees" | "differs" | "fails" | "answers";

export class Comparison {
  readonly #quern = new QuernEngine();
  readonly #variants = quernVariants();
  readonly #peers: readonly Engine[];
  readonly #exhaustive: boolean;
  /** The database that each engine holds. */
  readonly #loaded = new Map<Engine, number>();

  /** With the peers that are installed. */
  static async open(options?: ComparisonOptions): Promise<Comparison> {
    const peers = await Promise.all([...pglite ? [openPostgres()] : [], ...duckdb ? [openDuckDb()] : []]);
    return new Comparison(peers, options);
  }

  constructor(peers: readonly Engine[], { exhaustive = false }: ComparisonOptions = {}) {
    this.#peers = peers;
    this.#exhaustive = exhaustive;
  }

  async close(): Promise<void> {
    for (const engine of [this.#quern, ...this.#variants, ...this.#peers]) await engine.close();
  }

  /** A seed always gives the same tables and case. */
  async check(seed: number): Promise<Outcome> {
    const given = randomCase(seed, "quern");
    const answers = new Map<string, Answer>();
    const ask = async ({ name, engine, spell }: Way): Promise<Answer> => {
      await this.#load(engine, databaseOf(seed));
      const answer = await answerOf(given, async () => engine.run(await spell()));
      answers.set(name, answer);
      return answer;
    };
    const askPeer = (engine: Engine) =>
      ask({ name: engine.name, engine, spell: () => randomCase(seed, engine.dialect) });

    const own = await ask({ name: "Quern", engine: this.#quern, spell: () => given });
    const documented = explainError(own);
    if (documented) return { seed, given, answers, findings: [{ summary: `Quern fails: ${documented}` }] };
    const findings = [await this.#checkPeers(seed, given, own, askPeer)];
    if (own.failed) return { seed, given, answers, findings };

    const ways = this.#otherWays(given);
    for (const way of this.#exhaustive ? ways : [ways[seed % ways.length]]) {
      findings.push(judge(way.name, await ask(way), own));
    }
    return { seed, given, answers, findings };
  }

  /** Quern's variants, PostgreSQL on the SQL that Quern writes for it, and the two together. */
  #otherWays(given: Case): Way[] {
    const asGiven = (engine: Engine): Way => ({ name: engine.name, engine, spell: () => given });
    const variants = this.#variants.map(asGiven);
    const postgres = this.#peers.find(({ dialect }) => dialect === "postgresql");
    if (!postgres || given.change) return variants;
    const translation = (plan: "built" | "optimized"): Way => ({
      name: `toSql for PostgreSQL, as ${plan}`,
      engine: postgres,
      spell: async () => ({ ...given, query: `${IN_ANOTHER_ZONE}; ${await this.#quern.translate(given, plan)}` }),
    });
    const attached = postgres.attached ? [asGiven(postgres.attached)] : [];
    return [...variants, translation("built"), translation("optimized"), ...attached];
  }

  async #load(engine: Engine, database: number): Promise<void> {
    if (this.#loaded.get(engine) === database) return;
    await engine.execute(databaseSetup(database, engine.dialect));
    this.#loaded.set(engine, database);
  }

  /** One peer that has Quern's answer shows that another, which differs, has a fault or a rule of its own. */
  async #checkPeers(seed: number, given: Case, own: Answer, ask: (peer: Engine) => Promise<Answer>): Promise<Finding> {
    const stances: Stance[] = [];
    for (const peer of this.#peers) {
      if (stances.includes("agrees") && !this.#exhaustive) break;
      stances.push(stanceOf(await ask(peer), own));
    }
    const summary = stances.map((stance, i) => `${this.#peers[i].name} ${stance}`).join(", ") || "no peer is installed";
    if (own.failed) return { summary: `Quern fails, ${summary}`, isUnexplained: true };
    if (stances.includes("agrees") || !stances.includes("differs")) return { summary };
    const dissenters = this.#peers.filter((_, i) => stances[i] === "differs").map(({ dialect }) => dialect);
    const explanation = explainDispute({ sql: sqlOf(given), zone: zoneOf(databaseOf(seed)), dissenters });
    return explanation ? { summary: `${summary}: ${explanation}` } : { summary, isUnexplained: true };
  }
}

function stanceOf(answer: Answer, own: Answer): Stance {
  if (answer.failed) return "fails";
  if (own.failed) return "answers";
  return answer.text === own.text ? "agrees" : "differs";
}

function judge(way: string, answer: Answer, own: Answer): Finding {
  const stance = stanceOf(answer, own);
  const explanation = explainError(answer);
  return { summary: `${way}: ${explanation ?? stance}`, isUnexplained: stance !== "agrees" && !explanation };
}

function sqlOf({ setup = [], change, query }: Case): string {
  return `${[...setup, ...change ? [change] : [], query].join(";\n")};`;
}

export function isExplained({ findings }: Outcome): boolean {
  return !findings.some(({ isUnexplained }) => isUnexplained);
}

export function describeOutcome({ seed, given, findings, answers }: Outcome): string {
  const problems = findings.filter(({ isUnexplained }) => isUnexplained).map(({ summary }) => summary);
  return [
    `-- seed ${seed}, a ${given.form}: ${problems.join("; ")}`,
    sqlOf(given),
    ...[...answers].map(([way, { text }]) => `-- ${way}: ${text}`),
  ].join("\n");
}
