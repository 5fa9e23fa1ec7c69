/** The tables that are there from the start, and their files in `data/`. */
export const SAMPLE_TABLES: Readonly<Record<string, string>> = {
  orders: "orders.csv",
  flours: "flours.jsonl",
  bakeries: "bakeries.parquet",
};

/** Queries to try, by title. The first is run when the page opens. */
export const SAMPLE_QUERIES: Readonly<Record<string, string>> = {
  "Join three formats": `-- A CSV, a JSON and a Parquet file
SELECT town, grain, count(*) AS orders, sum(kg) AS kg,
       sum(kg * CAST(price_per_kg AS DECIMAL(6, 2))) AS revenue
FROM orders
JOIN flours ON flours.id = orders.flour_id
JOIN bakeries ON bakeries.name = orders.bakery
GROUP BY town, grain
ORDER BY revenue DESC`,

  "Running totals": `SELECT bakery, day, kg,
       sum(kg) OVER history AS kg_so_far,
       lag(day) OVER history AS previous_order
FROM orders
WINDOW history AS (PARTITION BY bakery ORDER BY day, id)
ORDER BY bakery, day`,

  "Lists and structs": `SELECT grain, array_agg({name: name, price: price_per_kg} ORDER BY id) AS flours
FROM flours
GROUP BY grain
ORDER BY grain`,

  "Ten million rows": `SELECT value % 7 AS remainder, count(*) AS numbers, sum(value) AS total
FROM range(10000000)
GROUP BY remainder
ORDER BY remainder`,

  "A slip of the finger": `SELECT bakery, sum(kg)
FROM orders
GROUP BY bakrey`,
};
