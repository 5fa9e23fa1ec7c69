// Reduces a large array of row objects to an answer that is the same whichever engine made them.

const SAMPLE_EVERY = 10_000;

/** A decimal is a number in DuckDB's objects, and a `Decimal` in Quern's. */
function cellOf(value) {
  if (value instanceof Date) return value.toISOString();
  return String(value?.toNumber?.() ?? value);
}

/** One column of text: the count of the objects, and then some of them. */
export function sampleOfObjects(objects) {
  const sample = objects.filter((_, place) => place % SAMPLE_EVERY === 0 || place === objects.length - 1);
  const texts = sample.map((object) =>
    Object.entries(object).map(([key, value]) => `${key}=${cellOf(value)}`)
      .join()
  );
  return [String(objects.length), ...texts].map((text) => [text]);
}
