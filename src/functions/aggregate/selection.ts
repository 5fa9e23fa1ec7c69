// Order statistics of doubles in linear time. NaN is greatest.

/** A range this short is quicker sorted. */
const SHORT = 16;

/**
 * Reorders the values from `start` up to `end` so that the one at `rank` is in its sorted place, with none greater
 * before it and none less after it.
 */
export function select(values: Float64Array, start: number, end: number, rank: number): void {
  end = moveNaNsToEnd(values, start, end);
  if (rank >= end) return;
  // Pivots that keep failing to shrink the range would take quadratic time, so sorting takes over.
  for (let budget = 2 * (32 - Math.clz32(end - start)); end - start > SHORT; budget--) {
    if (budget === 0) return void values.subarray(start, end).sort();
    const pivot = middleOf(values[start], values[(start + end) >>> 1], values[end - 1]);
    const less = moveLessToStart(values, start, end, pivot);
    if (rank < less) end = less;
    else if (less > start) start = less;
    else if (rank < (start = moveEqualToStart(values, start, end, pivot))) return;
  }
  insertionSort(values, start, end);
}

/** The least value from `start` up to `end`. */
export function least(values: Float64Array, start: number, end: number): number {
  let best = NaN;
  for (let i = start; i < end; i++) if (values[i] < best || best !== best) best = values[i];
  return best;
}

function middleOf(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

function moveNaNsToEnd(values: Float64Array, start: number, end: number): number {
  for (let i = end - 1; i >= start; i--) {
    if (values[i] === values[i]) continue;
    values[i] = values[--end];
    values[end] = NaN;
  }
  return end;
}

// These swap at every step and move the boundary by the test's outcome, so there is no branch to mispredict.

function moveLessToStart(values: Float64Array, start: number, end: number, pivot: number): number {
  let boundary = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[boundary];
    values[boundary] = value;
    boundary += +(value < pivot);
  }
  return boundary;
}

function moveEqualToStart(values: Float64Array, start: number, end: number, pivot: number): number {
  let boundary = start;
  for (let i = start; i < end; i++) {
    const value = values[i];
    values[i] = values[boundary];
    values[boundary] = value;
    boundary += +(value === pivot);
  }
  return boundary;
}

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    let at = i;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
