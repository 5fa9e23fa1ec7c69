-- q1: a scan of nearly all of lineitem into four groups
SELECT l_returnflag, l_linestatus,
  sum(l_quantity) AS units,
  sum(l_extendedprice) AS gross,
  sum(l_extendedprice * (1 - l_discount)) AS net,
  sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)) AS taxed,
  avg(l_quantity) AS mean_units, avg(l_extendedprice) AS mean_gross, avg(l_discount) AS mean_discount,
  count(*) AS items
FROM lineitem
WHERE l_shipdate <= DATE '1998-09-02'
GROUP BY l_returnflag, l_linestatus
ORDER BY l_returnflag, l_linestatus;

-- q2: a correlated minimum over a join
SELECT s_acctbal, s_name, n_name, p_partkey, p_mfgr, s_address, s_phone, s_comment
FROM part
JOIN partsupp ON ps_partkey = p_partkey
JOIN supplier ON s_suppkey = ps_suppkey
JOIN nation ON n_nationkey = s_nationkey
JOIN region ON r_regionkey = n_regionkey
WHERE r_name = 'EUROPE' AND p_size = 15 AND p_type LIKE '%BRASS' AND ps_supplycost = (
  SELECT min(ps_supplycost)
  FROM partsupp
  JOIN supplier ON s_suppkey = ps_suppkey
  JOIN nation ON n_nationkey = s_nationkey
  JOIN region ON r_regionkey = n_regionkey
  WHERE r_name = 'EUROPE' AND ps_partkey = p_partkey
)
ORDER BY s_acctbal DESC, n_name, s_name, p_partkey
LIMIT 100;

-- q3: three tables joined, grouped and cut to ten rows
SELECT l_orderkey, sum(l_extendedprice * (1 - l_discount)) AS net, o_orderdate, o_shippriority
FROM customer
JOIN orders ON o_custkey = c_custkey
JOIN lineitem ON l_orderkey = o_orderkey
WHERE c_mktsegment = 'BUILDING' AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'
GROUP BY l_orderkey, o_orderdate, o_shippriority
ORDER BY net DESC, o_orderdate
LIMIT 10;

-- q4: a semi join with a large inner side
SELECT o_orderpriority, count(*) AS late_orders
FROM orders
WHERE o_orderdate >= DATE '1993-07-01' AND o_orderdate < DATE '1993-10-01'
  AND EXISTS (SELECT 1 FROM lineitem WHERE l_orderkey = o_orderkey AND l_receiptdate > l_commitdate)
GROUP BY o_orderpriority
ORDER BY o_orderpriority;

-- q5: six tables joined in a cycle
SELECT n_name, sum(l_extendedprice * (1 - l_discount)) AS net
FROM customer
JOIN orders ON o_custkey = c_custkey
JOIN lineitem ON l_orderkey = o_orderkey
JOIN supplier ON s_suppkey = l_suppkey AND s_nationkey = c_nationkey
JOIN nation ON n_nationkey = s_nationkey
JOIN region ON r_regionkey = n_regionkey
WHERE r_name = 'ASIA' AND o_orderdate >= DATE '1994-01-01' AND o_orderdate < DATE '1995-01-01'
GROUP BY n_name
ORDER BY net DESC;

-- q6: a selective scan into one sum
SELECT sum(l_extendedprice * l_discount) AS given_away
FROM lineitem
WHERE l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01'
  AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24;

-- q7: six tables joined, with an OR across two of them
SELECT origin.n_name AS exporter, destination.n_name AS importer, extract(YEAR FROM l_shipdate) AS ship_year,
  sum(l_extendedprice * (1 - l_discount)) AS net
FROM supplier
JOIN lineitem ON l_suppkey = s_suppkey
JOIN orders ON o_orderkey = l_orderkey
JOIN customer ON c_custkey = o_custkey
JOIN nation origin ON origin.n_nationkey = s_nationkey
JOIN nation destination ON destination.n_nationkey = c_nationkey
WHERE l_shipdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31'
  AND (origin.n_name = 'FRANCE' AND destination.n_name = 'GERMANY'
    OR origin.n_name = 'GERMANY' AND destination.n_name = 'FRANCE')
GROUP BY exporter, importer, ship_year
ORDER BY exporter, importer, ship_year;

-- q8: eight tables joined
WITH sales AS (
  SELECT extract(YEAR FROM o_orderdate) AS order_year, origin.n_name AS exporter,
    l_extendedprice * (1 - l_discount) AS net
  FROM part
  JOIN lineitem ON l_partkey = p_partkey
  JOIN supplier ON s_suppkey = l_suppkey
  JOIN orders ON o_orderkey = l_orderkey
  JOIN customer ON c_custkey = o_custkey
  JOIN nation destination ON destination.n_nationkey = c_nationkey
  JOIN nation origin ON origin.n_nationkey = s_nationkey
  JOIN region ON r_regionkey = destination.n_regionkey
  WHERE r_name = 'AMERICA' AND p_type = 'ECONOMY ANODIZED STEEL'
    AND o_orderdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31'
)
SELECT order_year, sum(CASE WHEN exporter = 'BRAZIL' THEN net ELSE 0 END) / sum(net) AS brazilian_share
FROM sales
GROUP BY order_year
ORDER BY order_year;

-- q9: six tables joined, with little filtered out
SELECT n_name, extract(YEAR FROM o_orderdate) AS order_year,
  sum(l_extendedprice * (1 - l_discount) - ps_supplycost * l_quantity) AS margin
FROM part
JOIN lineitem ON l_partkey = p_partkey
JOIN supplier ON s_suppkey = l_suppkey
JOIN partsupp ON ps_partkey = l_partkey AND ps_suppkey = l_suppkey
JOIN orders ON o_orderkey = l_orderkey
JOIN nation ON n_nationkey = s_nationkey
WHERE p_name LIKE '%green%'
GROUP BY n_name, order_year
ORDER BY n_name, order_year DESC;

-- q10: a join grouped by seven columns, most of them text
SELECT c_custkey, c_name, c_acctbal, c_phone, n_name, c_address, c_comment,
  sum(l_extendedprice * (1 - l_discount)) AS returned
FROM customer
JOIN orders ON o_custkey = c_custkey
JOIN lineitem ON l_orderkey = o_orderkey
JOIN nation ON n_nationkey = c_nationkey
WHERE l_returnflag = 'R' AND o_orderdate >= DATE '1993-10-01' AND o_orderdate < DATE '1994-01-01'
GROUP BY c_custkey, c_name, c_acctbal, c_phone, n_name, c_address, c_comment
ORDER BY returned DESC
LIMIT 20;

-- q11: groups compared with their own total
SELECT ps_partkey, sum(ps_supplycost * ps_availqty) AS worth
FROM partsupp JOIN supplier ON s_suppkey = ps_suppkey JOIN nation ON n_nationkey = s_nationkey
WHERE n_name = 'GERMANY'
GROUP BY ps_partkey
HAVING sum(ps_supplycost * ps_availqty) > (
  SELECT sum(ps_supplycost * ps_availqty) * 0.0001 / $scale
  FROM partsupp JOIN supplier ON s_suppkey = ps_suppkey JOIN nation ON n_nationkey = s_nationkey
  WHERE n_name = 'GERMANY'
)
ORDER BY worth DESC;

-- q12: columns compared with each other, then a join
SELECT l_shipmode,
  sum(CASE WHEN o_orderpriority = '1-URGENT' OR o_orderpriority = '2-HIGH' THEN 1 ELSE 0 END) AS pressing,
  sum(CASE WHEN o_orderpriority <> '1-URGENT' AND o_orderpriority <> '2-HIGH' THEN 1 ELSE 0 END) AS routine
FROM lineitem JOIN orders ON o_orderkey = l_orderkey
WHERE l_shipmode IN ('MAIL', 'SHIP') AND l_commitdate < l_receiptdate AND l_shipdate < l_commitdate
  AND l_receiptdate >= DATE '1994-01-01' AND l_receiptdate < DATE '1995-01-01'
GROUP BY l_shipmode
ORDER BY l_shipmode;

-- q13: an outer join with NOT LIKE, grouped twice
WITH activity AS (
  SELECT c_custkey, count(o_orderkey) AS placed
  FROM customer LEFT JOIN orders ON o_custkey = c_custkey AND o_comment NOT LIKE '%special%requests%'
  GROUP BY c_custkey
)
SELECT placed, count(*) AS customers
FROM activity
GROUP BY placed
ORDER BY customers DESC, placed DESC;

-- q14: one month of lineitem joined to part
WITH sales AS (
  SELECT p_type, l_extendedprice * (1 - l_discount) AS net
  FROM lineitem JOIN part ON p_partkey = l_partkey
  WHERE l_shipdate >= DATE '1995-09-01' AND l_shipdate < DATE '1995-10-01'
)
SELECT 100.00 * sum(CASE WHEN p_type LIKE 'PROMO%' THEN net ELSE 0 END) / sum(net) AS promoted_percent
FROM sales;

-- q15: an aggregate that is used twice
WITH takings AS (
  SELECT l_suppkey, sum(l_extendedprice * (1 - l_discount)) AS net
  FROM lineitem
  WHERE l_shipdate >= DATE '1996-01-01' AND l_shipdate < DATE '1996-04-01'
  GROUP BY l_suppkey
)
SELECT s_suppkey, s_name, s_address, s_phone, net
FROM supplier JOIN takings ON l_suppkey = s_suppkey
WHERE net = (SELECT max(net) FROM takings)
ORDER BY s_suppkey;

-- q16: NOT IN, and a distinct count in many groups
SELECT p_brand, p_type, p_size, count(DISTINCT ps_suppkey) AS sources
FROM partsupp JOIN part ON p_partkey = ps_partkey
WHERE p_brand <> 'Brand#45' AND p_type NOT LIKE 'MEDIUM POLISHED%' AND p_size IN (3, 9, 14, 19, 23, 36, 45, 49)
  AND ps_suppkey NOT IN (SELECT s_suppkey FROM supplier WHERE s_comment LIKE '%Customer%Complaints%')
GROUP BY p_brand, p_type, p_size
ORDER BY sources DESC, p_brand, p_type, p_size;

-- q17: a correlated average over lineitem
SELECT sum(l_extendedprice) / 7.0 AS gross_a_year
FROM lineitem JOIN part ON p_partkey = l_partkey
WHERE p_brand = 'Brand#23' AND p_container = 'MED BOX'
  AND l_quantity < (SELECT 0.2 * avg(usual.l_quantity) FROM lineitem usual WHERE usual.l_partkey = p_partkey);

-- q18: a group for every order, feeding a semi join
SELECT c_custkey, c_name, o_orderkey, o_orderdate, o_totalprice, sum(l_quantity) AS units
FROM customer
JOIN orders ON o_custkey = c_custkey
JOIN lineitem ON l_orderkey = o_orderkey
WHERE o_orderkey IN (SELECT l_orderkey FROM lineitem GROUP BY l_orderkey HAVING sum(l_quantity) > 300)
GROUP BY c_custkey, c_name, o_orderkey, o_orderdate, o_totalprice
ORDER BY o_totalprice DESC, o_orderdate
LIMIT 100;

-- q19: a join whose key is buried in each arm of an OR
SELECT sum(l_extendedprice * (1 - l_discount)) AS net
FROM lineitem, part
WHERE p_partkey = l_partkey AND l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON'
    AND p_brand = 'Brand#12' AND p_size BETWEEN 1 AND 5 AND l_quantity BETWEEN 1 AND 11
    AND p_container IN ('SM BOX', 'SM CASE', 'SM PACK', 'SM PKG')
  OR p_partkey = l_partkey AND l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON'
    AND p_brand = 'Brand#23' AND p_size BETWEEN 1 AND 10 AND l_quantity BETWEEN 10 AND 20
    AND p_container IN ('MED BAG', 'MED BOX', 'MED PACK', 'MED PKG')
  OR p_partkey = l_partkey AND l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON'
    AND p_brand = 'Brand#34' AND p_size BETWEEN 1 AND 15 AND l_quantity BETWEEN 20 AND 30
    AND p_container IN ('LG BOX', 'LG CASE', 'LG PACK', 'LG PKG');

-- q20: subqueries nested two deep, one correlated on two columns
SELECT s_name, s_address
FROM supplier JOIN nation ON n_nationkey = s_nationkey
WHERE n_name = 'CANADA' AND s_suppkey IN (
  SELECT ps_suppkey
  FROM partsupp
  WHERE ps_partkey IN (SELECT p_partkey FROM part WHERE p_name LIKE 'forest%') AND ps_availqty > (
    SELECT 0.5 * sum(l_quantity)
    FROM lineitem
    WHERE l_partkey = ps_partkey AND l_suppkey = ps_suppkey
      AND l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01'
  )
)
ORDER BY s_name;

-- q21: semi and anti joins of lineitem with itself
SELECT s_name, count(*) AS delays
FROM supplier
JOIN lineitem late ON late.l_suppkey = s_suppkey
JOIN orders ON o_orderkey = late.l_orderkey
JOIN nation ON n_nationkey = s_nationkey
WHERE n_name = 'SAUDI ARABIA' AND o_orderstatus = 'F' AND late.l_receiptdate > late.l_commitdate
  AND EXISTS (
    SELECT 1 FROM lineitem other WHERE other.l_orderkey = late.l_orderkey AND other.l_suppkey <> late.l_suppkey
  )
  AND NOT EXISTS (
    SELECT 1
    FROM lineitem other
    WHERE other.l_orderkey = late.l_orderkey AND other.l_suppkey <> late.l_suppkey
      AND other.l_receiptdate > other.l_commitdate
  )
GROUP BY s_name
ORDER BY delays DESC, s_name
LIMIT 100;

-- q22: substrings, a scalar subquery and an anti join
SELECT substring(c_phone FROM 1 FOR 2) AS prefix, count(*) AS customers, sum(c_acctbal) AS balance
FROM customer
WHERE substring(c_phone FROM 1 FOR 2) IN ('13', '17', '18', '23', '29', '30', '31')
  AND c_acctbal > (
    SELECT avg(c_acctbal)
    FROM customer
    WHERE c_acctbal > 0.00 AND substring(c_phone FROM 1 FOR 2) IN ('13', '17', '18', '23', '29', '30', '31')
  )
  AND NOT EXISTS (SELECT 1 FROM orders WHERE o_custkey = c_custkey)
GROUP BY prefix
ORDER BY prefix;
