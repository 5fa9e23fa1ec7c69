-- q1: a sum by one text key, 100 groups
WITH grouped AS (SELECT id1, sum(v1) AS a FROM h2o GROUP BY id1)
SELECT count(*) AS size, min(id1) AS key1, sum(a) AS digest, min(a) AS smallest, max(a) AS largest FROM grouped;

-- q2: a sum by two text keys, 10,000 groups
WITH grouped AS (SELECT id1, id2, sum(v1) AS a FROM h2o GROUP BY id1, id2)
SELECT count(*) AS size, min(id1) AS key1, max(id2) AS key2, sum(a * a) AS digest FROM grouped;

-- q3: a sum and a mean by a text key with many values
WITH grouped AS (SELECT id3, sum(v1) AS a, avg(v3) AS b FROM h2o GROUP BY id3)
SELECT count(*) AS size, max(id3) AS key1, sum(a * a) AS digest_a, sum(b) AS digest_b, max(b) AS largest FROM grouped;

-- q4: three means by an integer key, 100 groups
WITH grouped AS (SELECT id4, avg(v1) AS a, avg(v2) AS b, avg(v3) AS c FROM h2o GROUP BY id4)
SELECT count(*) AS size, sum(id4 * a) AS digest_a, sum(id4 * b) AS digest_b, sum(id4 * c) AS digest_c FROM grouped;

-- q5: three sums by an integer key with many values
WITH grouped AS (SELECT id6, sum(v1) AS a, sum(v2) AS b, sum(v3) AS c FROM h2o GROUP BY id6)
SELECT count(*) AS size, sum(id6 * a) AS digest_a, sum(b * b) AS digest_b, sum(id6 * c) AS digest_c FROM grouped;

-- q6: a median and a standard deviation, 10,000 groups
WITH grouped AS (SELECT id4, id5, median(v3) AS a, stddev(v3) AS b FROM h2o GROUP BY id4, id5)
SELECT count(*) AS size, sum(id4 * a) AS digest_a, sum(id5 * b) AS digest_b FROM grouped;

-- q7: a maximum and a minimum by a text key with many values
WITH grouped AS (SELECT id3, max(v1) - min(v2) AS a FROM h2o GROUP BY id3)
SELECT count(*) AS size, max(id3) AS key1, sum(a) AS digest, min(a) AS smallest FROM grouped;

-- q8: the two largest values of each group
WITH placed AS (
  SELECT id6, v3, row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) AS place FROM h2o WHERE v3 IS NOT NULL
)
SELECT count(*) AS size, sum(id6 * v3) AS digest, min(v3) AS smallest FROM placed WHERE place <= 2;

-- q9: a correlation, 10,000 groups
WITH grouped AS (SELECT id2, id4, power(corr(v1, v2), 2) AS a FROM h2o GROUP BY id2, id4)
-- The filter drops groups with no correlation, which engines report as either NULL or NaN.
SELECT count(*) AS size, max(id2) AS key1, sum(id4 * a) AS digest, max(a) AS largest FROM grouped WHERE a < 2;

-- q10: six keys, a group for nearly every row
WITH grouped AS (
  SELECT id1, id2, id3, id4, id5, id6, sum(v3) AS a, count(*) AS b FROM h2o GROUP BY id1, id2, id3, id4, id5, id6
)
SELECT count(*) AS size, max(id1) AS key1, max(id2) AS key2, max(id3) AS key3, sum(id4 + id5 + id6) AS other_keys,
  sum(a * a) AS digest, max(b) AS largest
FROM grouped;
