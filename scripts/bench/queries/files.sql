-- peek: the first rows of a file with large row groups
SELECT count(address) AS addresses, count(headline) AS headlines
FROM (SELECT * FROM views LIMIT 25) AS head;

-- json_columns: two plain columns of nested JSON
SELECT status, count(*) AS shipped, min(booked) AS earliest
FROM shipments_json
GROUP BY status
ORDER BY status;

-- json_lists: a list of structs in JSON, unnested
WITH sent AS (SELECT unnest(parcels) AS parcel FROM shipments_json WHERE sender['country'] <> 'NL')
SELECT parcel['article'] AS article, sum(parcel['pieces'] * parcel['kg']) AS weight
FROM sent
GROUP BY article
ORDER BY weight DESC, article
LIMIT 15;

-- parquet_lists: the same list of structs in Parquet
WITH sent AS (SELECT unnest(parcels) AS parcel FROM shipments WHERE sender['country'] <> 'NL')
SELECT parcel['article'] AS article, sum(parcel['pieces'] * parcel['kg']) AS weight
FROM sent
GROUP BY article
ORDER BY weight DESC, article
LIMIT 15;

-- member: one member of a struct in Parquet
SELECT sender['tier'] AS tier, count(*) AS shipped
FROM shipments
GROUP BY tier;

-- labels: a search in one list, and the length of another
SELECT status, count(*) AS shipped, sum(array_length(parcels)) AS parcel_count
FROM shipments
WHERE array_has(labels, 'bicycle')
GROUP BY status
ORDER BY status;

-- gzip: a CSV file under gzip
SELECT screen, count(*) AS seen, min(headline) AS first_headline, sum(reading_ms) AS reading
FROM views_gzip
GROUP BY screen
ORDER BY screen;

-- small_files: a Parquet file for each hour of a month
SELECT CAST(at_hour AS VARCHAR) AS clock, sum(payment) AS income, count(DISTINCT reader_id) AS readers
FROM views_by_hour
GROUP BY clock
ORDER BY clock;

-- one_hour: one of those files, chosen by its partition
SELECT sum(payment) AS income, count(*) AS seen
FROM views_by_hour
WHERE on_day = 'Mar12' AND at_hour = '17h';

-- wide: three of a thousand columns
SELECT count(*) AS ticks, min(s42) AS lowest, sum(s777) AS total
FROM sensors
WHERE s310 < 450;
