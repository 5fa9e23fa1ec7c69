// The plan of a frame or a statement, and how to build it again once a table under it has had its types revised.
import { loadingAsNeeded } from "../common/deferred.ts";
import { nodesOf } from "../plan/copy_plan.ts";
import type { Plan } from "../plan/plan.ts";
import type { RunOptions } from "./execution.ts";
import { Resampler } from "./resampling.ts";
import type { Session } from "./session.ts";

/** How a frame was made. */
export interface Recipe {
  /** The frames whose plans `build` reads. */
  readonly inputs?: readonly object[];
  build(): Plan | Promise<Plan>;
}

const plansByFrame = new WeakMap<object, RevisablePlan>();

/** `RevisablePlan.run` on the plan of a frame. */
export function runFrame<Result>(
  frame: object,
  options: RunOptions | undefined,
  action: (plan: Plan) => Promise<Result>,
): Promise<Result> {
  return plansByFrame.get(frame)!.run(options, action);
}

export class RevisablePlan {
  #current: Plan | undefined;
  readonly #session: Session;
  readonly #recipe: Recipe | undefined;

  /** Without a `plan`, the recipe is synchronous, and needs code that is not loaded yet. */
  constructor(session: Session, plan: Plan | undefined, recipe: Recipe | undefined, frame?: object) {
    this.#current = plan;
    this.#session = session;
    this.#recipe = recipe;
    if (frame) plansByFrame.set(frame, this);
  }

  get current(): Plan {
    return this.#current ??= this.#recipe!.build() as Plan;
  }

  /** The plan, once any code that building it needs is loaded. */
  built(): Promise<Plan> {
    return loadingAsNeeded(() => this.current);
  }

  /** Runs an action, and begins it again if a value proves a table's types too narrow. */
  async run<Result>(options: RunOptions | undefined, action: (plan: Plan) => Promise<Result>): Promise<Result> {
    if (this.#current === undefined) await this.built();
    const resampler = new Resampler(this.#session, options);
    for (;;) {
      try {
        return await action(this.current);
      } catch (error) {
        await resampler.recover(error, this.current);
        await this.#rebuild();
      }
    }
  }

  /** As `run`, up to the first item. What has been handed over cannot be taken back, so after that an error stands. */
  started<Item>(
    options: RunOptions | undefined,
    start: (plan: Plan) => AsyncGenerator<Item>,
  ): Promise<AsyncGenerator<Item>> {
    return this.run(options, async (plan) => {
      const items = start(plan);
      return resumed(await items.next(), items);
    });
  }

  async #rebuild(): Promise<void> {
    if (!this.#recipe || !nodesOf(this.current).some((node) => node.kind === "scan" && node.source.revised)) return;
    for (const frame of this.#recipe.inputs ?? []) {
      const input = plansByFrame.get(frame);
      if (input) await input.#rebuild();
    }
    this.#current = await this.#recipe.build();
  }
}

async function* resumed<Item>(first: IteratorResult<Item>, rest: AsyncGenerator<Item>): AsyncGenerator<Item> {
  try {
    if (first.done) return;
    yield first.value;
    yield* rest;
  } finally {
    await rest.return(undefined);
  }
}
