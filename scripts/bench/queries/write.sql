-- parquet: lineitem to Parquet
COPY lineitem TO '$output/lineitem.parquet';
-- check
SELECT count(*) AS items, sum(l_quantity) AS units, min(l_receiptdate) AS received, max(l_comment) AS remark
FROM '$output/lineitem.parquet';

-- zstd: a quarter of the views to Parquet under zstd
COPY (SELECT * FROM views WHERE view_id % 4 = 1) TO '$output/views.parquet' $zstd;
-- check
SELECT count(*) AS seen, count(payment) AS paid, min(reader_id) AS reader, sum(length(headline)) AS characters
FROM '$output/views.parquet';

-- csv: orders to CSV
COPY orders TO '$output/orders.csv';
-- check
SELECT count(*) AS placed, sum(o_orderkey) AS order_keys, min(o_orderdate) AS earliest, max(o_clerk) AS clerk
FROM '$output/orders.csv';

-- json: nested rows to JSON
COPY shipments TO '$output/shipments.json';
-- check
SELECT count(*) AS shipped, max(sender['account']) AS account, sum(array_length(parcels)) AS parcel_count,
  min(remark) AS first_remark
FROM '$output/shipments.json';

-- convert: nested JSON to Parquet
COPY shipments_json TO '$output/shipments.parquet';
-- check
SELECT count(*) AS shipped, max(sender['account']) AS account, sum(array_length(parcels)) AS parcel_count,
  min(remark) AS first_remark
FROM '$output/shipments.parquet';

-- load: orders into a table in memory
CREATE OR REPLACE TABLE loaded AS SELECT * FROM orders;
-- check
SELECT count(*) AS placed, sum(o_totalprice) AS gross, min(o_comment) AS remark
FROM loaded;
