-- count: the rows of a CSV file counted
SELECT count(*) AS items FROM lineitem_csv;

-- q1: seven columns parsed into four groups
SELECT l_returnflag, l_linestatus,
  sum(l_quantity) AS units,
  sum(l_extendedprice) AS gross,
  sum(l_extendedprice * (1 - l_discount)) AS net,
  sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)) AS taxed,
  avg(l_quantity) AS mean_units, avg(l_extendedprice) AS mean_gross, avg(l_discount) AS mean_discount,
  count(*) AS items
FROM lineitem_csv
WHERE l_shipdate <= DATE '1998-09-02'
GROUP BY l_returnflag, l_linestatus
ORDER BY l_returnflag, l_linestatus;

-- q6: four columns parsed into one sum
SELECT sum(l_extendedprice * l_discount) AS given_away
FROM lineitem_csv
WHERE l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01'
  AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24;
