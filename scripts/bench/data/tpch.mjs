// DuckDB queries for eight tables with TPC-H's columns, sizes and distributions. The rows are not those of dbgen.
import { passagesQuery, withComments } from "./comments.mjs";
import { element, Random } from "./random.mjs";
import * as vocabulary from "./vocabulary.mjs";

export const TPCH_TABLES = [
  "region",
  "nation",
  "supplier",
  "customer",
  "part",
  "partsupp",
  "lineitem",
  "orders",
];

/** The day on which the data was notionally taken: what ships later is still open. */
const TODAY = "DATE '1995-06-17'";
const SUPPLIERS_A_PART = 4;
const MOST_LINES = 7;
/** The key of the order numbered `o`. Keys are sparse: 8 are used in every 32. */
const ORDER_KEY = "o // 8 * 32 + o % 8";

const numbered = (first, count) => `range(${first}, ${first + count}) t(i)`;
const money = (cents) => `((${cents})::DECIMAL(15, 0) * 0.01)::DECIMAL(15, 2)`;
const serial = (prefix, number) => `printf('${prefix}#%09d', ${number})`;
const retailCents = (part) => `(90000 + ${part} // 10 % 20001 + 100 * (${part} % 1000))`;
const orderDate = ({ byOrder }) => `DATE '1992-01-01' + ${byOrder.integer("orderdate", 0, 2405)}::INTEGER`;

function nthSupplier({ suppliers }, part, nth) {
  const stride = `(${suppliers} // ${SUPPLIERS_A_PART} + (${part} - 1) // ${suppliers})`;
  return `(${part} + ${nth} * ${stride}) % ${suppliers} + 1`;
}

/** The address, nation, phone and balance of a supplier or a customer. */
function contactColumns(random, prefix) {
  const digits = (group, low) => random.integer(`${prefix}_phone${group}`, low, low * 10 - 1);
  return `${random.characters(`${prefix}_address`, 10, 40)} AS ${prefix}_address,
    ${random.integer(`${prefix}_nation`, 0, 24)} AS ${prefix}_nationkey,
    concat_ws('-', ${prefix}_nationkey + 10, ${digits(1, 100)}, ${digits(2, 100)}, ${
    digits(3, 1000)
  }) AS ${prefix}_phone,
    ${money(random.integer(`${prefix}_acctbal`, -99_999, 999_999))} AS ${prefix}_acctbal`;
}

/** Five colours. They differ, because the four steps between them add up to less than the list's length. */
function partName(random) {
  const { COLOURS } = vocabulary;
  const positions = [random.integer("colour", 0, COLOURS.length - 1)];
  for (const step of [1, 2, 3, 4]) {
    positions.push(
      `${positions.at(-1)} + ${random.integer(`colour${step}`, 1, 22)}`,
    );
  }
  return `concat_ws(' ', ${positions.map((position) => element(COLOURS, `1 + (${position}) % ${COLOURS.length}`))})`;
}

function region({ random }) {
  return `SELECT i AS r_regionkey, ${element(vocabulary.REGIONS, "i + 1")} AS r_name, remark AS r_comment
    FROM ${withComments(random, "region", numbered(0, 5), 31, 115)}`;
}

function nation({ random }) {
  return `SELECT i AS n_nationkey, ${element(vocabulary.NATIONS, "i + 1")} AS n_name,
      [${vocabulary.NATION_REGIONS}][i + 1]::BIGINT AS n_regionkey, remark AS n_comment
    FROM ${withComments(random, "nation", numbered(0, 25), 31, 114)}`;
}

function supplier({ random, seed, suppliers }) {
  const review = (verdict) => `'Customer ' || substr(remark, 21) || ' ${verdict}'`;
  return `SELECT i AS s_suppkey, ${serial("Supplier", "i")} AS s_name, ${contactColumns(random, "s")},
      CASE (i + ${seed}) % 2000 WHEN 58 THEN ${review("Complaints")} WHEN 77 THEN ${review("Recommends")}
        ELSE remark END AS s_comment
    FROM ${withComments(random, "supplier", numbered(1, suppliers), 25, 100)}`;
}

function customer({ random, customers }) {
  return `SELECT i AS c_custkey, ${serial("Customer", "i")} AS c_name, ${contactColumns(random, "c")},
      ${random.choice("segment", vocabulary.SEGMENTS)} AS c_mktsegment, remark AS c_comment
    FROM ${withComments(random, "customer", numbered(1, customers), 29, 116)}`;
}

function part({ random, parts }) {
  const maker = random.integer("mfgr", 1, 5);
  return `SELECT i AS p_partkey, ${partName(random)} AS p_name, 'Manufacturer#' || ${maker} AS p_mfgr,
      'Brand#' || ${maker} || ${random.integer("brand", 1, 5)} AS p_brand,
      ${random.choice("type", vocabulary.PART_TYPES)} AS p_type,
      ${random.integer("size", 1, 50)}::INTEGER AS p_size,
      ${random.choice("container", vocabulary.CONTAINERS)} AS p_container,
      ${money(retailCents("i"))} AS p_retailprice, remark AS p_comment
    FROM ${withComments(random, "part", numbered(1, parts), 5, 22)}`;
}

function partsupp(shape) {
  const { random, parts } = shape;
  return `SELECT i // ${SUPPLIERS_A_PART} + 1 AS ps_partkey,
      ${nthSupplier(shape, "ps_partkey", `(i % ${SUPPLIERS_A_PART})`)} AS ps_suppkey,
      ${random.integer("availqty", 1, 9999)}::INTEGER AS ps_availqty,
      ${money(random.integer("supplycost", 100, 100_000))} AS ps_supplycost, remark AS ps_comment
    FROM ${
    withComments(
      random,
      "partsupp",
      numbered(0, parts * SUPPLIERS_A_PART),
      49,
      198,
    )
  }`;
}

function lineitem(shape) {
  const { random, byOrder, parts, orders } = shape;
  const days = (stream, low, high) => `${random.integer(stream, low, high)}::INTEGER`;
  const lines = `(SELECT i, i // ${MOST_LINES} + 1 AS o,
      ${random.integer("l_part", 1, parts)} AS part, ${random.integer("quantity", 1, 50)} AS units,
      ${orderDate(shape)} AS ordered, ordered + ${days("ship", 1, 121)} AS shipped,
      shipped + ${days("receipt", 1, 30)} AS received
    FROM ${numbered(0, orders * MOST_LINES)}
    WHERE i % ${MOST_LINES} < ${byOrder.integer("lines", 1, MOST_LINES)})`;
  return `SELECT ${ORDER_KEY} AS l_orderkey, part AS l_partkey,
      ${
    nthSupplier(
      shape,
      "part",
      random.integer("l_supplier", 0, SUPPLIERS_A_PART - 1),
    )
  } AS l_suppkey,
      (i % ${MOST_LINES} + 1)::INTEGER AS l_linenumber,
      ${money("units * 100")} AS l_quantity,
      ${money(`units * ${retailCents("part")}`)} AS l_extendedprice,
      ${money(random.integer("discount", 0, 10))} AS l_discount,
      ${money(random.integer("tax", 0, 8))} AS l_tax,
      if(received > ${TODAY}, 'N', ${random.choice("returnflag", ["R", "A"])}) AS l_returnflag,
      if(shipped > ${TODAY}, 'O', 'F') AS l_linestatus,
      shipped AS l_shipdate, ordered + ${days("commit", 30, 90)} AS l_commitdate, received AS l_receiptdate,
      ${random.choice("instruction", vocabulary.INSTRUCTIONS)} AS l_shipinstruct,
      ${random.choice("mode", vocabulary.SHIP_MODES)} AS l_shipmode, remark AS l_comment
    FROM ${withComments(random, "lineitem", lines, 10, 43)}`;
}

function orders(shape) {
  const { random, customers, clerks } = shape;
  const totals = `(SELECT l_orderkey // 32 * 8 + l_orderkey % 32 AS i, i AS o,
      ${random.integer("o_customer", 1, customers)} AS buyer,
      sum(l_extendedprice * (1 + l_tax) * (1 - l_discount)) AS total,
      if(min(l_linestatus) = max(l_linestatus), min(l_linestatus), 'P') AS status
    FROM lineitem
    GROUP BY l_orderkey)`;
  // Customers whose key is a multiple of three have no orders.
  const customerKey = `CASE WHEN buyer % 3 > 0 THEN buyer WHEN buyer < ${customers} THEN buyer + 1 ELSE buyer - 1 END`;
  return `SELECT ${ORDER_KEY} AS o_orderkey, ${customerKey} AS o_custkey, status AS o_orderstatus,
      total::DECIMAL(15, 2) AS o_totalprice, ${orderDate(shape)} AS o_orderdate,
      ${random.choice("priority", vocabulary.PRIORITIES)} AS o_orderpriority,
      ${serial("Clerk", random.integer("clerk", 1, clerks))} AS o_clerk, 0 AS o_shippriority, remark AS o_comment
    FROM ${withComments(random, "orders", totals, 19, 78)}`;
}

/** Pairs of a table's name and its query. A query may read the tables before it. */
export function tpchQueries(scale, seed) {
  const scaled = (rows) => Math.round(rows * scale);
  const shape = {
    seed,
    random: new Random(seed),
    byOrder: new Random(seed, "o"),
    suppliers: scaled(10_000),
    customers: scaled(150_000),
    parts: scaled(200_000),
    orders: scaled(1_500_000),
    clerks: scaled(1000),
  };
  const tables = Object.entries({
    region,
    nation,
    supplier,
    customer,
    part,
    partsupp,
    lineitem,
    orders,
  });
  return [
    ["passages", passagesQuery(seed)],
    ...tables.map(([name, query]) => [name, `${query(shape)} ORDER BY i`]),
  ];
}
