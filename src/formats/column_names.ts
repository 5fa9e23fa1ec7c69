// Column names from the headings that people write.

/** An empty heading becomes `column_3`, and a second `qty` becomes `qty_2`. A heading as written keeps its name. */
export function distinctNames(headings: readonly string[], count: number): string[] {
  const written = new Set(headings);
  const used = new Set<string>();
  const nextSuffix = new Map<string, number>();
  return Array.from({ length: count }, (_, i) => {
    const base = headings[i] || `column_${i + 1}`;
    let name = base;
    while (used.has(name) || (name !== headings[i] && written.has(name))) {
      nextSuffix.set(base, 1 + (nextSuffix.get(base) ?? 1));
      name = `${base}_${nextSuffix.get(base)}`;
    }
    used.add(name);
    return name;
  });
}
