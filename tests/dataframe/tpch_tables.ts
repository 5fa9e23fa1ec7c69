// Small tables in the shape of TPC-H's. Their few distinct values let every query find rows.
import { Decimal, SessionContext } from "../../mod.ts";
import { seededRandom } from "../support/random.ts";

const REGIONS = ["EUROPE", "ASIA", "AMERICA"];
const NATIONS = [["FRANCE", 0], ["GERMANY", 0], ["INDIA", 1], ["JAPAN", 1], ["BRAZIL", 2], ["CANADA", 2]];
const DAY = 86_400_000;

/** A context with the eight tables, and a frame of each. */
export async function tpchTables() {
  const random = seededRandom(22);
  const upTo = (count) => Math.floor(random() * count);
  const pick = (...choices) => choices[upTo(choices.length)];
  const cents = (low, high) => new Decimal(BigInt(low + upTo(high - low)), 2);
  const times = (length, make) => Array.from({ length }, (_, i) => make(i));
  const after = (date, days) => new Date(date.getTime() + days * DAY);
  const supplierOf = (part, choice) => (part + 5 * choice) % 24;

  const orders = times(900, (i) => ({
    o_orderkey: i,
    o_custkey: upTo(70),
    o_orderstatus: pick("F", "O"),
    o_totalprice: cents(1e5, 1e7),
    o_orderdate: after(new Date("1993-01-01"), upTo(1460)),
    o_orderpriority: pick("1-URGENT", "2-HIGH", "3-MEDIUM"),
    o_shippriority: upTo(2),
    o_comment: pick("plain", "special packing requests", "by sea"),
  }));
  const data = {
    region: REGIONS.map((r_name, r_regionkey) => ({ r_regionkey, r_name })),
    nation: NATIONS.map(([n_name, n_regionkey], n_nationkey) => ({ n_nationkey, n_name, n_regionkey })),
    supplier: times(24, (i) => ({
      s_suppkey: i,
      s_name: `Supplier ${i}`,
      s_nationkey: i % 6,
      s_acctbal: cents(-1e4, 1e6),
      s_comment: pick("prompt", "tidy", "fair", "Customer has Complaints"),
    })),
    customer: times(100, (i) => ({
      c_custkey: i,
      c_name: `Customer ${i}`,
      c_nationkey: upTo(6),
      c_phone: `${pick(13, 17, 23, 31)}-${i}`,
      c_acctbal: cents(-1e4, 1e6),
      c_mktsegment: pick("BUILDING", "MACHINERY"),
    })),
    part: times(80, (i) => ({
      p_partkey: i,
      p_name: `${pick("forest", "misty")} ${pick("green", "rose")}`,
      p_brand: pick("Brand#12", "Brand#23", "Brand#34"),
      p_type: `${pick("PROMO", "MEDIUM")} ${pick("BRASS", "STEEL")}`,
      p_size: pick(3, 9, 15),
      p_container: pick("SM BOX", "MED BOX", "LG BOX"),
    })),
    partsupp: times(320, (i) => ({
      ps_partkey: i >> 2,
      ps_suppkey: supplierOf(i >> 2, i & 3),
      ps_availqty: upTo(200),
      ps_supplycost: cents(100, 1e5),
    })),
    orders,
    lineitem: orders.flatMap(({ o_orderkey, o_orderdate }) =>
      times(1 + upTo(6), () => {
        const [l_partkey, l_shipdate] = [upTo(80), after(o_orderdate, 1 + upTo(120))];
        return {
          l_orderkey: o_orderkey,
          l_partkey,
          l_suppkey: supplierOf(l_partkey, upTo(4)),
          l_quantity: 1 + upTo(50),
          l_extendedprice: cents(1e4, 1e6),
          l_discount: cents(0, 11),
          l_tax: cents(0, 9),
          l_returnflag: pick("R", "A", "N"),
          l_linestatus: pick("F", "O"),
          l_shipdate,
          l_commitdate: after(o_orderdate, 30 + upTo(60)),
          l_receiptdate: after(l_shipdate, 1 + upTo(30)),
          l_shipinstruct: pick("DELIVER IN PERSON", "NONE"),
          l_shipmode: pick("AIR", "MAIL", "SHIP"),
        };
      })
    ),
  };

  const ctx = new SessionContext({ targetPartitions: 1 });
  const tables = {};
  for (const [name, rows] of Object.entries(data)) {
    const schema = Object.keys(rows[0]).filter((key) => key.endsWith("date")).map((key) => [key, "DATE"]);
    ctx.registerTable(name, ctx.fromRows(rows, { schema }));
    tables[name] = await ctx.table(name);
  }
  return { ctx, tables };
}
