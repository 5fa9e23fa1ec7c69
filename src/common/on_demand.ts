// Code that a plain query does without is loaded when it is first needed.

/** Wraps an `import()`, and keeps its outcome: even a repeated one takes longer than a small query. */
export function onDemand<Module>(load: () => Promise<Module>): () => Promise<Module> {
  let loading: Promise<Module> | undefined;
  return () =>
    loading ??= load().catch((error) => {
      // The network may be back by the next time.
      loading = undefined;
      throw error;
    });
}
