-- filter: a few rows picked from a small table
SELECT id1, v3 FROM small WHERE id4 = 7;

-- group: a small table grouped and sorted
SELECT v1, count(*) AS size, sum(v2) AS total
FROM small
WHERE id4 > 10
GROUP BY v1
ORDER BY v1;
