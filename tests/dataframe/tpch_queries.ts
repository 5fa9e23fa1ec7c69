// The 22 questions of TPC-H, each asked in SQL and with methods.
import {
  and,
  avg,
  col,
  count,
  datePart,
  Decimal,
  exists,
  interval,
  lit,
  max,
  min,
  or,
  scalarSubquery,
  substr,
  sum,
  when,
} from "../../mod.ts";

const date = (text) => lit(text).cast("DATE");
const during = (name, start, length) => col(name).gte(date(start)).and(col(name).lt(date(start).add(interval(length))));
const by = (left, right) => ({ on: [[left, right]] });
const is = (name, value) => col(name).eq(value);
const net = col("l_extendedprice").mul(lit(1).sub(col("l_discount")));
const isLate = col("l_commitdate").lt(col("l_receiptdate"));

const NET = "l_extendedprice * (1 - l_discount)";
const DURING = (name, start, length) =>
  `${name} >= DATE '${start}' AND ${name} < DATE '${start}' + INTERVAL '${length}'`;

/** Suppliers with their nations. */
const suppliers = (t) => t.supplier.join(t.nation, by("s_nationkey", "n_nationkey"));

/** Lines with their orders and customers. */
const sales = (t) =>
  t.lineitem.join(t.orders, by("l_orderkey", "o_orderkey")).join(t.customer, by("o_custkey", "c_custkey"));

const SALES = "lineitem JOIN orders ON l_orderkey = o_orderkey JOIN customer ON o_custkey = c_custkey";
const SUPPLIERS = "supplier JOIN nation ON s_nationkey = n_nationkey";

export const QUERIES = [
  {
    sql: `SELECT l_returnflag, l_linestatus, sum(l_quantity), sum(${NET}), sum(${NET} * (1 + l_tax)),
        avg(l_discount), count(*)
      FROM lineitem WHERE l_shipdate <= DATE '1996-12-01' - INTERVAL '90 days' GROUP BY 1, 2 ORDER BY 1, 2`,
    frame: (t) =>
      t.lineitem.filter(col("l_shipdate").lte(date("1996-12-01").sub(interval("90 days"))))
        .groupBy("l_returnflag", "l_linestatus")
        .agg(sum(col("l_quantity")), sum(net), sum(net.mul(lit(1).add(col("l_tax")))), avg(col("l_discount")), count())
        .sort("l_returnflag", "l_linestatus"),
  },
  {
    sql: `WITH offers AS (SELECT * FROM ${SUPPLIERS} JOIN region ON n_regionkey = r_regionkey
        JOIN partsupp ON s_suppkey = ps_suppkey WHERE r_name = 'EUROPE')
      SELECT s_acctbal, s_name, n_name, p_partkey FROM part JOIN offers ON p_partkey = ps_partkey
      WHERE p_size = 15 AND p_type LIKE '%BRASS'
        AND ps_supplycost = (SELECT min(ps_supplycost) FROM offers WHERE ps_partkey = p_partkey)
      ORDER BY 1 DESC, 3, 2, 4 LIMIT 100`,
    frame(t) {
      const offers = suppliers(t).join(t.region, by("n_regionkey", "r_regionkey"))
        .join(t.partsupp, by("s_suppkey", "ps_suppkey")).filter(is("r_name", "EUROPE"));
      const cheapest = (outer) => offers.filter(is("ps_partkey", outer("p_partkey"))).select(min(col("ps_supplycost")));
      return t.part.join(offers, by("p_partkey", "ps_partkey"))
        .filter(and(is("p_size", 15), col("p_type").like("%BRASS"), is("ps_supplycost", scalarSubquery(cheapest))))
        .select("s_acctbal", "s_name", "n_name", "p_partkey")
        .sort(col("s_acctbal").desc(), "n_name", "s_name", "p_partkey").limit(100);
    },
  },
  {
    sql: `SELECT l_orderkey, o_orderdate, o_shippriority, sum(${NET}) FROM ${SALES}
      WHERE c_mktsegment = 'BUILDING' AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'
      GROUP BY 1, 2, 3 ORDER BY 4 DESC, 2 LIMIT 10`,
    frame: (t) =>
      sales(t).filter(is("c_mktsegment", "BUILDING"))
        .filter(col("o_orderdate").lt(date("1995-03-15")).and(col("l_shipdate").gt(date("1995-03-15"))))
        .groupBy("l_orderkey", "o_orderdate", "o_shippriority").agg({ revenue: sum(net) })
        .sort(col("revenue").desc(), "o_orderdate").limit(10),
  },
  {
    sql: `SELECT o_orderpriority, count(*) FROM orders WHERE ${DURING("o_orderdate", "1993-07-01", "3 months")}
      AND EXISTS (SELECT * FROM lineitem WHERE l_orderkey = o_orderkey AND l_commitdate < l_receiptdate)
      GROUP BY 1 ORDER BY 1`,
    frame: (t) =>
      t.orders.filter(during("o_orderdate", "1993-07-01", "3 months"))
        .filter(exists((outer) => t.lineitem.filter(is("l_orderkey", outer("o_orderkey")).and(isLate))))
        .groupBy("o_orderpriority").agg(count()).sort("o_orderpriority"),
  },
  {
    sql: `SELECT n_name, sum(${NET}) FROM ${SALES}, ${SUPPLIERS}, region
      WHERE l_suppkey = s_suppkey AND c_nationkey = s_nationkey AND n_regionkey = r_regionkey AND r_name = 'ASIA'
        AND ${DURING("o_orderdate", "1994-01-01", "1 year")} GROUP BY 1 ORDER BY 2 DESC`,
    frame: (t) =>
      sales(t).join(suppliers(t), { on: [["l_suppkey", "s_suppkey"], ["c_nationkey", "s_nationkey"]] })
        .join(t.region, by("n_regionkey", "r_regionkey"))
        .filter(is("r_name", "ASIA").and(during("o_orderdate", "1994-01-01", "1 year")))
        .groupBy("n_name").agg({ revenue: sum(net) }).sort(col("revenue").desc()),
  },
  {
    sql: `SELECT sum(l_extendedprice * l_discount) FROM lineitem WHERE ${DURING("l_shipdate", "1994-01-01", "1 year")}
      AND l_discount * 100 BETWEEN 5 AND 7 AND l_quantity < 24`,
    frame: (t) =>
      t.lineitem.filter(during("l_shipdate", "1994-01-01", "1 year"))
        .filter(col("l_discount").between(new Decimal("0.05"), new Decimal("0.07")).and(col("l_quantity").lt(24)))
        .aggregate([], [sum(col("l_extendedprice").mul(col("l_discount")))]),
  },
  {
    sql: `SELECT a.n_name AS seller, b.n_name AS buyer, extract(year FROM l_shipdate), sum(${NET})
      FROM ${SALES}, supplier, nation a, nation b
      WHERE l_suppkey = s_suppkey AND s_nationkey = a.n_nationkey AND c_nationkey = b.n_nationkey
        AND (a.n_name, b.n_name) IN (('FRANCE', 'GERMANY'), ('GERMANY', 'FRANCE'))
        AND l_shipdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31' GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`,
    frame(t) {
      const trade = (from, to) => col("a", "n_name").eq(from).and(col("b", "n_name").eq(to));
      return sales(t).join(t.supplier, by("l_suppkey", "s_suppkey"))
        .joinOn(t.nation.alias("a"), is("s_nationkey", col("a", "n_nationkey")))
        .joinOn(t.nation.alias("b"), is("c_nationkey", col("b", "n_nationkey")))
        .filter(or(trade("FRANCE", "GERMANY"), trade("GERMANY", "FRANCE")))
        .filter(col("l_shipdate").between(date("1995-01-01"), date("1996-12-31")))
        .groupBy({ seller: col("a", "n_name"), buyer: col("b", "n_name"), year: datePart("year", col("l_shipdate")) })
        .agg(sum(net)).sort("seller", "buyer", "year");
    },
  },
  {
    sql: `SELECT extract(year FROM o_orderdate), sum(CASE WHEN s.n_name = 'BRAZIL' THEN ${NET} ELSE 0 END) / sum(${NET})
      FROM ${SALES}, part, supplier, nation c, nation s, region
      WHERE p_partkey = l_partkey AND s_suppkey = l_suppkey AND c_nationkey = c.n_nationkey
        AND c.n_regionkey = r_regionkey AND r_name = 'AMERICA' AND s_nationkey = s.n_nationkey
        AND o_orderdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31' AND p_type = 'MEDIUM STEEL'
      GROUP BY 1 ORDER BY 1`,
    frame: (t) =>
      sales(t).join(t.part.filter(is("p_type", "MEDIUM STEEL")), by("l_partkey", "p_partkey"))
        .join(t.nation, by("c_nationkey", "n_nationkey")).join(t.region, by("n_regionkey", "r_regionkey"))
        .join(suppliers(t), { ...by("l_suppkey", "s_suppkey"), suffix: "_seller" })
        .filter(is("r_name", "AMERICA").and(col("o_orderdate").between(date("1995-01-01"), date("1996-12-31"))))
        .groupBy({ year: datePart("year", col("o_orderdate")) })
        .agg(sum(when(is("n_name_seller", "BRAZIL"), net).otherwise(0)).div(sum(net))).sort("year"),
  },
  {
    sql: `SELECT n_name, extract(year FROM o_orderdate), sum(${NET} - ps_supplycost * l_quantity)
      FROM part, lineitem, partsupp, orders, ${SUPPLIERS}
      WHERE s_suppkey = l_suppkey AND ps_suppkey = l_suppkey AND ps_partkey = l_partkey AND p_partkey = l_partkey
        AND o_orderkey = l_orderkey AND p_name LIKE '%green%' GROUP BY 1, 2 ORDER BY 1, 2 DESC`,
    frame: (t) =>
      t.part.filter(col("p_name").like("%green%")).join(t.lineitem, by("p_partkey", "l_partkey"))
        .join(t.partsupp, { on: [["l_suppkey", "ps_suppkey"], ["l_partkey", "ps_partkey"]] })
        .join(t.orders, by("l_orderkey", "o_orderkey")).join(suppliers(t), by("l_suppkey", "s_suppkey"))
        .withColumn("profit", net.sub(col("ps_supplycost").mul(col("l_quantity"))))
        .groupBy("n_name", { year: datePart("year", col("o_orderdate")) }).agg(sum(col("profit")))
        .sort("n_name", col("year").desc()),
  },
  {
    sql:
      `SELECT c_custkey, c_name, c_acctbal, n_name, sum(${NET}) FROM ${SALES} JOIN nation ON c_nationkey = n_nationkey
      WHERE ${DURING("o_orderdate", "1993-10-01", "3 months")} AND l_returnflag = 'R'
      GROUP BY 1, 2, 3, 4 ORDER BY 5 DESC LIMIT 20`,
    frame: (t) =>
      sales(t).join(t.nation, by("c_nationkey", "n_nationkey"))
        .filter(during("o_orderdate", "1993-10-01", "3 months").and(is("l_returnflag", "R")))
        .groupBy("c_custkey", "c_name", "c_acctbal", "n_name").agg({ lost: sum(net) }).sort(col("lost").desc()).limit(
          20,
        ),
  },
  {
    sql: `WITH stock AS (SELECT * FROM ${SUPPLIERS} JOIN partsupp ON s_suppkey = ps_suppkey WHERE n_name = 'GERMANY')
      SELECT ps_partkey, sum(ps_supplycost * ps_availqty) FROM stock GROUP BY 1
      HAVING sum(ps_supplycost * ps_availqty) > (SELECT sum(ps_supplycost * ps_availqty) * 0.02 FROM stock)
      ORDER BY 2 DESC`,
    frame(t) {
      const stock = suppliers(t).join(t.partsupp, by("s_suppkey", "ps_suppkey")).filter(is("n_name", "GERMANY"));
      const worth = sum(col("ps_supplycost").mul(col("ps_availqty")));
      return stock.groupBy("ps_partkey").agg({ worth })
        .filter(col("worth").gt(scalarSubquery(stock.select(worth.mul(0.02))))).sort(col("worth").desc());
    },
  },
  {
    sql: `SELECT l_shipmode, sum(CASE WHEN o_orderpriority IN ('1-URGENT', '2-HIGH') THEN 1 ELSE 0 END),
        sum(CASE WHEN o_orderpriority NOT IN ('1-URGENT', '2-HIGH') THEN 1 ELSE 0 END)
      FROM orders JOIN lineitem ON o_orderkey = l_orderkey
      WHERE l_shipmode IN ('MAIL', 'SHIP') AND l_commitdate < l_receiptdate AND l_shipdate < l_commitdate
        AND ${DURING("l_receiptdate", "1994-01-01", "1 year")} GROUP BY 1 ORDER BY 1`,
    frame(t) {
      const isUrgent = col("o_orderpriority").isIn(["1-URGENT", "2-HIGH"]);
      return t.orders.join(t.lineitem, by("o_orderkey", "l_orderkey"))
        .filter(and(col("l_shipmode").isIn(["MAIL", "SHIP"]), isLate, col("l_shipdate").lt(col("l_commitdate"))))
        .filter(during("l_receiptdate", "1994-01-01", "1 year"))
        .groupBy("l_shipmode").agg(count().filter(isUrgent), count().filter(isUrgent.not())).sort("l_shipmode");
    },
  },
  {
    sql: `SELECT placed, count(*) FROM (SELECT count(o_orderkey) AS placed FROM customer
        LEFT JOIN orders ON c_custkey = o_custkey AND o_comment NOT LIKE '%special%requests%' GROUP BY c_custkey)
      GROUP BY 1 ORDER BY 2 DESC, 1 DESC`,
    frame: (t) =>
      t.customer
        .join(t.orders, {
          on: [["c_custkey", "o_custkey"], col("o_comment").like("%special%requests%").not()],
          how: "left",
        })
        .groupBy("c_custkey").agg({ placed: count(col("o_orderkey")) })
        .groupBy("placed").agg({ customers: count() }).sort(col("customers").desc(), col("placed").desc()),
  },
  {
    sql: `SELECT 100 * sum(CASE WHEN p_type LIKE 'PROMO%' THEN ${NET} ELSE 0 END) / sum(${NET})
      FROM lineitem JOIN part ON l_partkey = p_partkey WHERE ${DURING("l_shipdate", "1995-09-01", "1 month")}`,
    frame: (t) =>
      t.lineitem.join(t.part, by("l_partkey", "p_partkey")).filter(during("l_shipdate", "1995-09-01", "1 month"))
        .select(lit(100).mul(sum(when(col("p_type").like("PROMO%"), net).otherwise(0))).div(sum(net))),
  },
  {
    sql: `WITH earned AS (SELECT l_suppkey, sum(${NET}) AS total FROM lineitem
        WHERE ${DURING("l_shipdate", "1996-01-01", "3 months")} GROUP BY 1)
      SELECT s_suppkey, s_name, total FROM supplier JOIN earned ON s_suppkey = l_suppkey
      WHERE total = (SELECT max(total) FROM earned) ORDER BY 1`,
    frame(t) {
      const earned = t.lineitem.filter(during("l_shipdate", "1996-01-01", "3 months")).groupBy("l_suppkey")
        .agg({ total: sum(net) });
      return t.supplier.join(earned, by("s_suppkey", "l_suppkey"))
        .filter(is("total", scalarSubquery(earned.select(max(col("total"))))))
        .select("s_suppkey", "s_name", "total").sort("s_suppkey");
    },
  },
  {
    sql: `SELECT p_brand, p_type, p_size, count(DISTINCT ps_suppkey) FROM partsupp JOIN part ON ps_partkey = p_partkey
      WHERE p_brand <> 'Brand#34' AND p_type NOT LIKE 'MEDIUM B%' AND p_size IN (3, 9)
        AND ps_suppkey NOT IN (SELECT s_suppkey FROM supplier WHERE s_comment LIKE '%Customer%Complaints%')
      GROUP BY 1, 2, 3 ORDER BY 4 DESC, 1, 2, 3`,
    frame(t) {
      const blamed = t.supplier.filter(col("s_comment").like("%Customer%Complaints%")).select("s_suppkey");
      return t.partsupp.join(t.part, by("ps_partkey", "p_partkey"))
        .filter(and(col("p_brand").neq("Brand#34"), col("p_type").like("MEDIUM B%").not(), col("p_size").isIn([3, 9])))
        .filter(col("ps_suppkey").isIn(blamed).not())
        .groupBy("p_brand", "p_type", "p_size").agg({ suppliers: count(col("ps_suppkey")).distinct() })
        .sort(col("suppliers").desc(), "p_brand", "p_type", "p_size");
    },
  },
  {
    sql: `SELECT sum(l_extendedprice) / 7.0 FROM lineitem JOIN part ON l_partkey = p_partkey
      WHERE p_brand = 'Brand#23' AND p_container = 'MED BOX'
        AND l_quantity < (SELECT 0.2 * avg(l_quantity) FROM lineitem WHERE l_partkey = p_partkey)`,
    frame(t) {
      const small = (outer) =>
        t.lineitem.filter(is("l_partkey", outer("l_partkey"))).select(avg(col("l_quantity")).mul(0.2));
      return t.lineitem.join(t.part, by("l_partkey", "p_partkey"))
        .filter(
          and(is("p_brand", "Brand#23"), is("p_container", "MED BOX"), col("l_quantity").lt(scalarSubquery(small))),
        )
        .select(sum(col("l_extendedprice")).div(lit(7).cast("DOUBLE")));
    },
  },
  {
    sql: `SELECT c_name, o_orderkey, o_orderdate, o_totalprice, sum(l_quantity) FROM ${SALES}
      WHERE o_orderkey IN (SELECT l_orderkey FROM lineitem GROUP BY 1 HAVING sum(l_quantity) > 200)
      GROUP BY 1, 2, 3, 4 ORDER BY 4 DESC, 3 LIMIT 100`,
    frame(t) {
      const large = t.lineitem.groupBy("l_orderkey").agg({ units: sum(col("l_quantity")) }).filter(
        col("units").gt(200),
      );
      return sales(t).join(large, { on: "l_orderkey", how: "semi" })
        .groupBy("c_name", "o_orderkey", "o_orderdate", "o_totalprice").agg(sum(col("l_quantity")))
        .sort(col("o_totalprice").desc(), "o_orderdate").limit(100);
    },
  },
  {
    sql: `SELECT sum(${NET}) FROM lineitem JOIN part ON l_partkey = p_partkey
      WHERE l_shipmode = 'AIR' AND l_shipinstruct = 'DELIVER IN PERSON' AND (
        p_brand = 'Brand#12' AND p_container = 'SM BOX' AND l_quantity BETWEEN 1 AND 11 AND p_size BETWEEN 1 AND 5 OR
        p_brand = 'Brand#23' AND p_container = 'MED BOX' AND l_quantity BETWEEN 10 AND 20 AND p_size BETWEEN 1 AND 10 OR
        p_brand = 'Brand#34' AND p_container = 'LG BOX' AND l_quantity BETWEEN 20 AND 30 AND p_size BETWEEN 1 AND 15)`,
    frame(t) {
      const kind = (brand, container, least, size) =>
        and(is("p_brand", brand), is("p_container", container), col("l_quantity").between(least, least + 10))
          .and(col("p_size").between(1, size));
      return t.lineitem.join(t.part, by("l_partkey", "p_partkey"))
        .filter(is("l_shipmode", "AIR").and(is("l_shipinstruct", "DELIVER IN PERSON")))
        .filter(
          or(kind("Brand#12", "SM BOX", 1, 5), kind("Brand#23", "MED BOX", 10, 10), kind("Brand#34", "LG BOX", 20, 15)),
        )
        .select(sum(net));
    },
  },
  {
    sql: `SELECT s_name FROM ${SUPPLIERS} WHERE n_name = 'CANADA' AND s_suppkey IN (SELECT ps_suppkey FROM partsupp
        WHERE ps_partkey IN (SELECT p_partkey FROM part WHERE p_name LIKE 'forest%')
          AND ps_availqty > (SELECT 0.5 * sum(l_quantity) FROM lineitem WHERE l_partkey = ps_partkey
            AND l_suppkey = ps_suppkey AND ${DURING("l_shipdate", "1994-01-01", "1 year")})) ORDER BY 1`,
    frame(t) {
      const halfShipped = (outer) =>
        t.lineitem.filter(is("l_partkey", outer("ps_partkey")).and(is("l_suppkey", outer("ps_suppkey"))))
          .filter(during("l_shipdate", "1994-01-01", "1 year")).select(sum(col("l_quantity")).mul(0.5));
      const overstocked = t.partsupp
        .filter(col("ps_partkey").isIn(t.part.filter(col("p_name").like("forest%")).select("p_partkey")))
        .filter(col("ps_availqty").gt(scalarSubquery(halfShipped))).select("ps_suppkey");
      return suppliers(t).filter(is("n_name", "CANADA").and(col("s_suppkey").isIn(overstocked))).select("s_name")
        .sort("s_name");
    },
  },
  {
    sql: `SELECT s_name, count(*) FROM ${SUPPLIERS}, lineitem a, orders
      WHERE s_suppkey = a.l_suppkey AND o_orderkey = a.l_orderkey AND o_orderstatus = 'F' AND n_name = 'INDIA'
        AND a.l_receiptdate > a.l_commitdate
        AND EXISTS (SELECT * FROM lineitem b WHERE b.l_orderkey = a.l_orderkey AND b.l_suppkey <> a.l_suppkey)
        AND NOT EXISTS (SELECT * FROM lineitem c WHERE c.l_orderkey = a.l_orderkey AND c.l_suppkey <> a.l_suppkey
          AND c.l_receiptdate > c.l_commitdate) GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 100`,
    frame(t) {
      const others = (outer) =>
        t.lineitem.filter(is("l_orderkey", outer("l_orderkey")).and(col("l_suppkey").neq(outer("l_suppkey"))));
      return t.lineitem.filter(and(isLate, exists(others), exists((outer) => others(outer).filter(isLate)).not()))
        .join(suppliers(t), by("l_suppkey", "s_suppkey")).join(t.orders, by("l_orderkey", "o_orderkey"))
        .filter(is("o_orderstatus", "F").and(is("n_name", "INDIA")))
        .groupBy("s_name").agg({ waits: count() }).sort(col("waits").desc(), "s_name").limit(100);
    },
  },
  {
    sql: `WITH dialled AS (SELECT *, substring(c_phone FROM 1 FOR 2) AS code FROM customer
        WHERE substring(c_phone FROM 1 FOR 2) IN ('13', '31', '23'))
      SELECT code, count(*), sum(c_acctbal) FROM dialled
      WHERE c_acctbal > (SELECT avg(c_acctbal) FROM dialled WHERE c_acctbal > 0)
        AND NOT EXISTS (SELECT * FROM orders WHERE o_custkey = c_custkey) GROUP BY 1 ORDER BY 1`,
    frame(t) {
      const dialled = t.customer.withColumn("code", substr(col("c_phone"), 1, 2)).filter(
        col("code").isIn(["13", "31", "23"]),
      );
      const usual = dialled.filter(col("c_acctbal").gt(0)).select(avg(col("c_acctbal")));
      return dialled.filter(col("c_acctbal").gt(scalarSubquery(usual)))
        .join(t.orders, { ...by("c_custkey", "o_custkey"), how: "anti" })
        .groupBy("code").agg(count(), sum(col("c_acctbal"))).sort("code");
    },
  },
];
