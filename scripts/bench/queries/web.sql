-- readers: a distinct count of random 64-bit ids
SELECT count(DISTINCT reader_id) AS readers
FROM views;

-- visits: a distinct count of long text that seldom repeats
SELECT count(DISTINCT visit_id) AS visits
FROM views;

-- towns: a distinct count beside plain aggregates, in skewed groups
SELECT town_id, count(DISTINCT reader_id) AS readers, count(*) AS seen, sum(reading_ms) AS reading,
  avg(screen) AS mean_screen
FROM views
GROUP BY town_id
ORDER BY readers DESC, town_id
LIMIT 15;

-- keen_readers: the largest groups by a 64-bit id
SELECT reader_id, count(*) AS seen
FROM views
GROUP BY reader_id
ORDER BY seen DESC, reader_id
LIMIT 15;

-- articles: the largest groups by long text
SELECT address, count(*) AS seen
FROM views
GROUP BY address
ORDER BY seen DESC, address
LIMIT 15;

-- searches: a distinct count in many groups of text
SELECT terms, count(DISTINCT reader_id) AS readers
FROM views
WHERE terms <> ''
GROUP BY terms
ORDER BY readers DESC, terms
LIMIT 15;

-- mixed_keys: groups by an id, a part of a timestamp and text
SELECT reader_id, extract(hour FROM seen_at) AS at_hour, terms, count(*) AS seen
FROM views
GROUP BY reader_id, at_hour, terms
ORDER BY seen DESC, reader_id, at_hour, terms
LIMIT 15;

-- all_different: as many groups as rows
SELECT view_id, network, count(*) AS seen, max(screen) AS widest
FROM views
GROUP BY view_id, network
ORDER BY seen DESC, view_id
LIMIT 15;

-- substring: LIKE on text that is not ASCII, and the least text of each group
SELECT terms, count(*) AS seen, min(headline) AS first_headline, min(address) AS first_address
FROM views
WHERE terms <> '' AND headline LIKE '%библиотека%' AND address NOT LIKE '%/ferry/%'
GROUP BY terms
ORDER BY seen DESC, terms
LIMIT 15;

-- any_case: searches that ignore case
SELECT count(*) AS seen
FROM views
WHERE headline ILIKE '%ХЛЕБ%CRÈME%' OR upper(client) LIKE 'READER/52%ANDROID%';

-- hosts: a regular expression with a group, on most rows
SELECT regexp_replace(referrer, '^https://(?:m\.)?([^/]+)/.*$', '\1') AS host, count(*) AS seen,
  max(referrer) AS example, avg(length(referrer)) AS mean_length
FROM views
WHERE referrer IS NOT NULL
GROUP BY host
ORDER BY seen DESC, host
LIMIT 20;

-- needle: two ids sought among random ones
SELECT count(*) AS seen
FROM views
WHERE view_id = 7146302958817720431 OR reader_id = 1593377046218854902;

-- bounds: counts and extremes that the file's footer holds
SELECT count(*) AS seen, count(payment) AS paid, max(section_id) AS last_section, min(reader_id) AS first_reader
FROM views;

-- whole_rows: nearly every column of the top few rows
SELECT view_id, reader_id, visit_id, section_id, town_id, network, address, referrer, headline, terms, client, screen,
  reading_ms, payment
FROM views
WHERE address LIKE '%museum%'
ORDER BY view_id
LIMIT 15;

-- timeline: groups by parts of a timestamp, over two weeks
SELECT CAST(date_trunc('hour', seen_at) AS DATE) AS on_day, extract(hour FROM seen_at) AS at_hour,
  count(*) AS seen, sum(payment) AS income
FROM views
WHERE NOT is_reload AND seen_at >= TIMESTAMP '2025-03-10 00:00:00' AND seen_at < TIMESTAMP '2025-03-24 00:00:00'
GROUP BY on_day, at_hour
ORDER BY on_day, at_hour;

-- reading_times: exact percentiles in skewed groups, with NULLs
SELECT section_id, count(*) AS seen, median(CAST(reading_ms AS DOUBLE)) AS usual,
  percentile_cont(0.9) WITHIN GROUP (ORDER BY CAST(reading_ms AS DOUBLE)) AS slow
FROM views
GROUP BY section_id
ORDER BY seen DESC, section_id
LIMIT 15;

-- cohorts: a join on random 64-bit ids, and a distinct count after it
WITH arrivals AS (
  SELECT reader_id, CAST(min(seen_at) AS DATE) AS arrived FROM views GROUP BY reader_id
)
SELECT arrived, CAST(seen_at AS DATE) AS returned, count(DISTINCT v.reader_id) AS readers
FROM views v JOIN arrivals a ON a.reader_id = v.reader_id
GROUP BY arrived, returned
ORDER BY arrived, returned;

-- last_read: the latest row of each reader
WITH numbered AS (
  SELECT address, row_number() OVER (PARTITION BY reader_id ORDER BY seen_at DESC, view_id) AS recency FROM views
)
SELECT count(*) AS readers, sum(length(address)) AS characters
FROM numbered
WHERE recency = 1;

-- pauses: the gap to each reader's next view
WITH paired AS (
  SELECT seen_at, lead(seen_at) OVER (PARTITION BY reader_id ORDER BY seen_at, view_id) AS next_at FROM views
)
SELECT count(*) AS pauses
FROM paired
WHERE next_at > seen_at + INTERVAL '20 minutes';
