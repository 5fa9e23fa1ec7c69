-- key_range: an equality with few values beside a range
WITH stretches AS (
  SELECT o_orderstatus AS status, o_orderkey - 25 AS since, o_orderkey + 25 AS until FROM orders WHERE o_orderkey <= 100000
), firsts AS (
  SELECT l_linestatus AS status, l_orderkey AS mark FROM lineitem WHERE l_linenumber = 1 AND l_orderkey <= 100000
)
SELECT count(*) AS matches
FROM firsts f JOIN stretches s ON f.status = s.status AND mark >= since AND mark < until;

-- either: a join on one equality or another
WITH parts AS (SELECT p_partkey, p_partkey + 7 * p_size AS substitute FROM part WHERE p_partkey <= 16000),
  buyers AS (SELECT 2 * c_custkey AS choice FROM customer WHERE c_custkey <= 16000)
SELECT count(*) AS matches
FROM parts JOIN buyers ON choice = p_partkey OR choice = substitute;

-- previous: the latest earlier row with the same key, by LATERAL
WITH early AS (SELECT o_orderkey, o_orderpriority FROM orders WHERE o_orderkey <= 36000)
SELECT count(*) AS followers, sum(later.o_orderkey - prior.o_orderkey) AS distance
FROM early later, LATERAL (
  SELECT e.o_orderkey FROM early e
  WHERE e.o_orderpriority = later.o_orderpriority AND e.o_orderkey < later.o_orderkey
  ORDER BY e.o_orderkey DESC LIMIT 1
) AS prior;

-- chain: a recursive query of many small steps over one large table
WITH RECURSIVE referrals AS (
  SELECT c_custkey AS referrer, (c_custkey * 6007 + c_nationkey) % CAST(150000 * $scale AS BIGINT) + 1 AS referred
  FROM customer
), trail (person, hops) AS (
  SELECT CAST(2 AS BIGINT), 0
  UNION ALL
  SELECT referred, hops + 1 FROM trail JOIN referrals ON referrer = person WHERE hops < 600
)
SELECT max(hops) AS longest, sum(person) AS people
FROM trail;

-- one_value: a scalar subquery that should filter its table before the joins
SELECT c_mktsegment, count(*) AS items, sum(l_quantity) AS units
FROM customer, orders, lineitem
WHERE c_custkey = o_custkey AND o_orderkey = l_orderkey
  AND o_orderdate = (SELECT max(o_orderdate) FROM orders WHERE o_orderkey < 4)
GROUP BY c_mktsegment
ORDER BY c_mktsegment;

-- shared_cte: two readers that each want a little of one large aggregate
WITH quarterly AS (
  SELECT l_partkey, extract(year FROM l_receiptdate) AS in_year, extract(quarter FROM l_receiptdate) AS in_quarter,
    avg(CAST(l_discount AS DOUBLE)) AS discount, sum(l_quantity) AS units
  FROM lineitem
  GROUP BY l_partkey, in_year, in_quarter
)
SELECT count(*) AS parts, sum(autumn.discount - spring.discount) AS change
FROM quarterly spring JOIN quarterly autumn ON spring.l_partkey = autumn.l_partkey
WHERE spring.in_year = 1996 AND spring.in_quarter = 2 AND spring.units > 30
  AND autumn.in_year = 1996 AND autumn.in_quarter = 4;

-- repeated: the same join and aggregate, written twice
SELECT count(*) AS strong, sum(units) AS total_units
FROM (
  SELECT l_suppkey, l_shipinstruct, sum(l_quantity) AS units FROM orders JOIN lineitem ON l_orderkey = o_orderkey
  WHERE o_orderpriority = '5-LOW' GROUP BY l_suppkey, l_shipinstruct
) AS sold JOIN (
  SELECT l_shipinstruct, max(units) AS most FROM (
    SELECT l_suppkey, l_shipinstruct, sum(l_quantity) AS units FROM orders JOIN lineitem ON l_orderkey = o_orderkey
    WHERE o_orderpriority = '5-LOW' GROUP BY l_suppkey, l_shipinstruct
  ) AS sold_again GROUP BY l_shipinstruct
) AS best ON best.l_shipinstruct = sold.l_shipinstruct
WHERE 2 * units > most;

-- implied_keys: grouping by text columns that all follow from one key
SELECT c_custkey, c_name, c_phone, c_address, c_comment, o_orderstatus, sum(o_totalprice) AS gross
FROM customer JOIN orders ON o_custkey = c_custkey
GROUP BY c_custkey, c_name, c_phone, c_address, c_comment, o_orderstatus
ORDER BY gross DESC, c_custkey
LIMIT 15;

-- best_few: the top rows of each of many groups
WITH placed AS (
  SELECT l_extendedprice, row_number() OVER (PARTITION BY l_suppkey ORDER BY l_extendedprice) AS cheapness FROM lineitem
)
SELECT count(*) AS items, sum(l_extendedprice) AS gross
FROM placed
WHERE cheapness <= 5;

-- distincts: distinct counts of two columns beside a median
SELECT median(CAST(l_extendedprice AS DOUBLE)) AS usual, count(DISTINCT l_partkey) AS parts,
  count(DISTINCT l_comment) AS remarks
FROM lineitem;

-- sketches: an approximate percentile in many groups, of which only the count is checked
WITH estimates AS (
  SELECT $approximate_percentile(CAST(l_extendedprice AS DOUBLE), 0.25) AS low FROM lineitem GROUP BY l_suppkey
)
SELECT count(low) AS suppliers
FROM estimates;
