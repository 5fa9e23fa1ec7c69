-- distinct: two distinct counts over lineitem
SELECT l_returnflag, count(DISTINCT l_partkey) AS part_keys, count(DISTINCT l_orderkey) AS order_keys
FROM lineitem
GROUP BY l_returnflag
ORDER BY l_returnflag;

-- like: substring search in every comment of lineitem
SELECT count(*) AS hits, sum(l_quantity) AS units
FROM lineitem
WHERE l_comment LIKE '%final%deposits%' OR l_comment LIKE '%dolphins%';

-- prune: a narrow key range, which statistics can find
SELECT l_shipmode, count(*) AS items, sum(l_extendedprice) AS gross, max(l_comment) AS remark
FROM lineitem
WHERE l_orderkey BETWEEN 40000 AND 60000
GROUP BY l_shipmode
ORDER BY l_shipmode;

-- rank: a rank within many small partitions
WITH placed AS (
  SELECT o_totalprice, rank() OVER (PARTITION BY o_custkey ORDER BY o_totalprice DESC) AS place FROM orders
)
SELECT place, count(*) AS size, sum(o_totalprice) AS spent
FROM placed
GROUP BY place
ORDER BY place;

-- regexp: a regular expression over every comment of orders
SELECT o_orderpriority, count(*) AS hits
FROM orders
-- DuckDB's ~ must match all of the text and Quern's need not; the anchors make them agree.
WHERE o_comment ~ '^.*[a-z]+ly (bold|even|silent) (pack|acc|req)[a-z]+.*$'
GROUP BY o_orderpriority
ORDER BY o_orderpriority;

-- running: a running sum over all of lineitem
WITH progress AS (
  SELECT sum(l_quantity) OVER (
    PARTITION BY l_suppkey ORDER BY l_shipdate, l_orderkey, l_linenumber ROWS UNBOUNDED PRECEDING
  ) AS so_far
  FROM lineitem
)
SELECT count(*) AS items, sum(so_far) AS digest, max(so_far) AS largest FROM progress;

-- sort: all of lineitem sorted by two keys
WITH placed AS (
  SELECT row_number() OVER (ORDER BY l_shipdate, l_extendedprice DESC) AS place, l_shipdate, l_extendedprice
  FROM lineitem
)
SELECT * FROM placed WHERE place % 10000 = 1
ORDER BY place;

-- strings: grouping by text that seldom repeats
WITH remarks AS (SELECT l_comment, count(*) AS repeats FROM lineitem GROUP BY l_comment)
SELECT repeats, count(*) AS size, min(l_comment) AS example
FROM remarks
GROUP BY repeats
ORDER BY repeats;

-- topk: the top 100 rows of lineitem
SELECT l_extendedprice, l_orderkey, l_linenumber, l_shipdate, l_comment
FROM lineitem
ORDER BY l_extendedprice DESC, l_orderkey, l_linenumber
LIMIT 100;
