// Tables like those of a running product: a few values take most rows, some are NULL, text is long and not all ASCII,
// ids are random, and records nest.
import { Random } from "./random.mjs";

const TERMS = `bread oven sourdough rye harvest river ferry timetable museum library concert tickets repair bicycle
  поезд расписание библиотека хлеб музей река λιμάνι ψωμί fähre brötchen crème boulangerie smörgås 図書館 時刻表 パン屋`
  .split(/\s+/);
const DEVICES = ["desktop; Linux x86_64", "desktop; Windows 11", "tablet; iPadOS 18.1", "phone; Android 15"];
const SCREENS = ["320", "412", "768", "1024", "1536", "1920", "3840"];
const STATUSES = ["booked", "booked", "booked", "sorted", "sorted", "delivered", "returned"];
const COUNTRIES = ["NL", "NL", "NL", "PL", "PL", "ES", "SE", "GR", "CA", "KR", "ZA"];

/** 1 March 2025, and the thirty days that the views cover. */
const FIRST_SECOND = 1_740_787_200;
const SECONDS = 30 * 86_400;

/** `count` terms with `separator` between them. */
function phrase(random, stream, count, separator = " ") {
  return Array.from({ length: count }, (_, place) => random.choice(`${stream}.${place}`, TERMS))
    .join(` || '${separator}' || `);
}

/** Views of a publisher's articles, nearly in the order of time. Readers, articles and searches recur. */
export function viewsQuery(rowCount, seed) {
  const [view, reader, article, search] = ["i", "reader", "article", "search"]
    .map((key) => new Random(seed, key));
  const micros = `${FIRST_SECOND}000000 + i * ${Math.floor(SECONDS * 1e6 / rowCount)} + ${view.integer("lag", 0, 5e7)}`;
  const referrer = `'https://' || ${view.choice("prefix", ["", "", "m."])} || 'portal' || ${view.skewed("portal", 1000)}
    || '.test/' || ${phrase(search, "link", 2, "-")} || '/' || search`;
  return `SELECT
      ${view.identifier("view")} AS view_id,
      ${reader.identifier("reader")} AS reader_id,
      md5(reader || ':' || i * 100 // ${rowCount})::UUID::VARCHAR AS visit_id,
      make_timestamp(${micros}) AS seen_at,
      ${article.skewed("section", 2500)}::INTEGER AS section_id,
      ${reader.skewed("town", 6000)}::INTEGER AS town_id,
      ${reader.integer("network", -(2 ** 31), 2 ** 31 - 1)}::INTEGER AS network,
      'https://paper' || ${article.skewed("section", 2500)} || '.test/' || ${phrase(article, "slug", 3, "/")}
        || '/' || article || '?share=' || left(sha256(article::VARCHAR), 16) AS address,
      ${view.sometimes("referred", 65, referrer)} AS referrer,
      ${phrase(article, "headline", 6)} AS headline,
      coalesce(${view.sometimes("searched", 18, phrase(search, "terms", 4))}, '') AS terms,
      'Reader/' || ${reader.integer("release", 40, 75)} || '.2 (' || ${reader.choice("device", DEVICES)}
        || ') like Gecko' AS client,
      ${reader.choice("screen", SCREENS)}::SMALLINT AS screen,
      ${view.sometimes("timed", 80, view.skewed("reading", 900_000))}::INTEGER AS reading_ms,
      ${view.sometimes("paid", 5, `${view.integer("payment", 50, 60_000)} / 100`)} AS payment,
      ${view.integer("reload", 1, 12)} = 1 AS is_reload
    FROM (
      SELECT i, ${view.skewed("reader", rowCount / 2)} AS reader, ${view.skewed("article", rowCount / 2)} AS article,
        ${view.skewed("search", rowCount / 8)} AS search
      FROM range(${rowCount}) t(i)
    )`;
}

/** A carrier's shipments, each with a struct, a list of text and a list of structs. */
export function shipmentsQuery(rowCount, seed) {
  const shipment = new Random(seed);
  const parcel = new Random(seed, "4 * i + place");
  return `SELECT
      i AS shipment_id,
      ${shipment.choice("status", STATUSES)} AS status,
      ${FIRST_SECOND} + 2 * i AS booked,
      {
        account: ${shipment.skewed("account", 150_000)},
        country: ${shipment.choice("country", COUNTRIES)},
        tier: ${shipment.sometimes("tiered", 55, shipment.choice("tier", ["basic", "plus", "fleet"]))}
      } AS sender,
      string_split(${phrase(shipment, "label", 3)}, ' ') AS labels,
      [
        {
          article: 'A' || ${parcel.skewed("article", 60_000)},
          pieces: ${parcel.integer("pieces", 1, 6)},
          kg: ${parcel.integer("kg", 1, 4000)} / 8
        }
        FOR place IN range(${shipment.integer("parcels", 0, 3)})
      ] AS parcels,
      ${shipment.sometimes("remarked", 25, `'marked "' || ${phrase(shipment, "remark", 5)} || '"'`)} AS remark
    FROM range(${rowCount}) t(i)`;
}

/** A column for each of a thousand sensors. */
export function sensorsQuery(rowCount, seed) {
  const random = new Random(seed);
  const sensors = Array.from({ length: 1000 }, (_, n) => `${random.integer(`s${n}`, 0, 16_000)} / 16 AS s${n}`);
  return `SELECT i AS tick, ${sensors.join(", ")} FROM range(${rowCount}) t(i)`;
}
