-- equi: an inner join on an equality
SELECT count(*) AS pairs, sum(job_id) AS job_ids
FROM alarms a JOIN jobs j ON j.machine = a.machine;

-- equi_left: a left join on an equality
SELECT count(*) AS pairs, count(job_id) AS matched
FROM alarms a LEFT JOIN jobs j ON j.machine = a.machine;

-- equi_full: a full join on an equality
SELECT count(alarm_id) AS with_alarm, count(job_id) AS with_job
FROM alarms a FULL JOIN jobs j ON j.machine = a.machine;

-- equi_semi: EXISTS on an equality
SELECT count(*) AS matched
FROM alarms a
WHERE EXISTS (SELECT 1 FROM jobs j WHERE j.machine = a.machine);

-- equi_anti: NOT EXISTS on an equality
SELECT count(*) AS unmatched
FROM alarms a
WHERE NOT EXISTS (SELECT 1 FROM jobs j WHERE j.machine = a.machine);

-- range: an inner join on a range alone
SELECT count(*) AS pairs, sum(job_id) AS job_ids
FROM alarms a JOIN jobs j ON a.raised BETWEEN j.began AND j.ended;

-- key_range: an inner join on an equality with few values, and a range
SELECT count(*) AS pairs, sum(job_id) AS job_ids
FROM alarms a JOIN jobs j ON j.line = a.line AND a.raised BETWEEN j.began AND j.ended;

-- key_range_left: a left join on an equality with few values, and a range
SELECT count(*) AS pairs, count(job_id) AS matched
FROM alarms a LEFT JOIN jobs j ON j.line = a.line AND a.raised BETWEEN j.began AND j.ended;

-- key_range_full: a full join on an equality with few values, and a range
SELECT count(alarm_id) AS with_alarm, count(job_id) AS with_job
FROM alarms a FULL JOIN jobs j ON j.line = a.line AND a.raised BETWEEN j.began AND j.ended;

-- key_range_semi: EXISTS on an equality with few values, and a range
SELECT count(*) AS matched
FROM alarms a
WHERE EXISTS (SELECT 1 FROM jobs j WHERE j.line = a.line AND a.raised BETWEEN j.began AND j.ended);

-- key_range_anti: NOT EXISTS on an equality with few values, and a range
SELECT count(*) AS unmatched
FROM alarms a
WHERE NOT EXISTS (SELECT 1 FROM jobs j WHERE j.line = a.line AND a.raised BETWEEN j.began AND j.ended);

-- overlap: an inner join on an equality with few values, and an overlap
SELECT count(*) AS pairs, sum(job_id) AS job_ids
FROM alarms a JOIN jobs j ON j.line = a.line AND j.began < a.raised + 15 AND a.raised < j.ended;

-- overlap_left: a left join on an equality with few values, and an overlap
SELECT count(*) AS pairs, count(job_id) AS matched
FROM alarms a LEFT JOIN jobs j ON j.line = a.line AND j.began < a.raised + 15 AND a.raised < j.ended;

-- overlap_semi: EXISTS on an equality with few values, and an overlap
SELECT count(*) AS matched
FROM alarms a
WHERE EXISTS (SELECT 1 FROM jobs j WHERE j.line = a.line AND j.began < a.raised + 15 AND a.raised < j.ended);

-- overlap_anti: NOT EXISTS on an equality with few values, and an overlap
SELECT count(*) AS unmatched
FROM alarms a
WHERE NOT EXISTS (SELECT 1 FROM jobs j WHERE j.line = a.line AND j.began < a.raised + 15 AND a.raised < j.ended);

-- or: an inner join on one equality or another
SELECT count(*) AS pairs, sum(job_id) AS job_ids
FROM alarms a JOIN jobs j ON j.machine = a.machine OR j.backup = a.backup;

-- or_left: a left join on one equality or another
SELECT count(*) AS pairs, count(job_id) AS matched
FROM alarms a LEFT JOIN jobs j ON j.machine = a.machine OR j.backup = a.backup;

-- or_full: a full join on one equality or another
SELECT count(alarm_id) AS with_alarm, count(job_id) AS with_job
FROM alarms a FULL JOIN jobs j ON j.machine = a.machine OR j.backup = a.backup;

-- or_semi: EXISTS on one equality or another
SELECT count(*) AS matched
FROM alarms a
WHERE EXISTS (SELECT 1 FROM jobs j WHERE j.machine = a.machine OR j.backup = a.backup);

-- or_anti: NOT EXISTS on one equality or another
SELECT count(*) AS unmatched
FROM alarms a
WHERE NOT EXISTS (SELECT 1 FROM jobs j WHERE j.machine = a.machine OR j.backup = a.backup);

-- in_list: an inner join on a key in a list of columns
SELECT count(*) AS pairs, sum(job_id) AS job_ids
FROM alarms a JOIN jobs j ON a.machine IN (j.machine, j.backup);

-- in_list_left: a left join on a key in a list of columns
SELECT count(*) AS pairs, count(job_id) AS matched
FROM alarms a LEFT JOIN jobs j ON a.machine IN (j.machine, j.backup);

-- in_list_semi: EXISTS on a key in a list of columns
SELECT count(*) AS matched
FROM alarms a
WHERE EXISTS (SELECT 1 FROM jobs j WHERE a.machine IN (j.machine, j.backup));

-- in_list_anti: NOT EXISTS on a key in a list of columns
SELECT count(*) AS unmatched
FROM alarms a
WHERE NOT EXISTS (SELECT 1 FROM jobs j WHERE a.machine IN (j.machine, j.backup));

-- asof_lateral: the latest earlier row, by LATERAL
SELECT count(*) AS matched, sum(latest.job_id) AS job_ids
FROM alarms a, LATERAL (
  SELECT job_id FROM jobs j WHERE j.line = a.line AND j.began <= a.raised ORDER BY j.began DESC LIMIT 1
) AS latest;

-- asof_max: the latest earlier row, by a correlated maximum
SELECT sum(latest) AS minutes
FROM (
  SELECT (SELECT max(j.began) FROM jobs j WHERE j.line = a.line AND j.began <= a.raised) AS latest FROM alarms a
) AS found;

-- last_three: the three latest earlier rows but one, by LATERAL
SELECT count(*) AS matched, sum(latest.job_id) AS job_ids
FROM alarms a, LATERAL (
  SELECT job_id FROM jobs j WHERE j.line = a.line AND j.began <= a.raised ORDER BY j.began DESC LIMIT 3 OFFSET 1
) AS latest;

-- nearest: the time since the latest earlier row, by a correlated minimum of a difference
SELECT sum(wait) AS minutes
FROM (
  SELECT (SELECT min(a.raised - j.began) FROM jobs j WHERE j.line = a.line AND j.began <= a.raised) AS wait
  FROM alarms a
) AS found;

-- running_count: a rank, by a correlated count
SELECT sum(earlier) AS places
FROM (
  SELECT (SELECT count(*) FROM jobs j WHERE j.line = a.line AND j.began < a.raised) AS earlier FROM alarms a
) AS found;

-- running_totals: a sum and a maximum of all earlier rows, in one subquery
SELECT sum(busy) AS minutes, sum(last_end) AS ends
FROM alarms a, LATERAL (
  SELECT sum(j.ended - j.began) AS busy, max(j.ended) AS last_end
  FROM jobs j WHERE j.line = a.line AND j.began < a.raised
) AS totals;

-- range_count: a count of the rows between two bounds that are far apart
SELECT sum(recent) AS places
FROM (
  SELECT (SELECT count(*) FROM jobs j WHERE j.line = a.line AND j.began * 2 BETWEEN a.raised AND a.raised * 2) AS recent
  FROM alarms a
) AS found;

-- others: a sum of all the other rows of a group
SELECT sum(busy) AS minutes
FROM (
  SELECT (SELECT sum(j.ended - j.began) FROM jobs j WHERE j.line = a.line AND j.machine <> a.machine) AS busy
  FROM alarms a
) AS found;

-- in: IN with a subquery
SELECT count(*) AS matched
FROM alarms
WHERE machine IN (SELECT machine FROM jobs);

-- not_in: NOT IN with a subquery
SELECT count(*) AS unmatched
FROM alarms
WHERE machine NOT IN (SELECT machine FROM jobs);

-- exists_or: EXISTS as one side of an OR
SELECT count(*) AS matched
FROM alarms a
WHERE a.line = 1 OR EXISTS (SELECT 1 FROM jobs j WHERE j.machine = a.machine);

-- scalar: a scalar subquery that stands alone
SELECT count(*) AS late
FROM alarms
WHERE raised > (SELECT avg(began) FROM jobs);

-- correlated: a scalar subquery that is correlated by a key
SELECT count(*) AS late
FROM alarms a
WHERE raised > (SELECT min(began) FROM jobs j WHERE j.machine = a.machine);

-- recursive: a recursive query with a step for every twentieth row
WITH RECURSIVE steps (job) AS (
  SELECT CAST(0 AS BIGINT)
  UNION ALL
  SELECT job_id + 20 FROM steps JOIN jobs ON job_id = job
)
SELECT count(*) AS taken, max(job) AS furthest
FROM steps;
