import type { Family } from "../forms.ts";

const CALENDAR_STEP = "INTERVAL '{1 day|2 days|1 month|1 year|1 month 1 day}'";
const ANY_STEP = "INTERVAL '{30 minutes|1 hour|24 hours|1 day|1 month|1 day 1 hour}'";
const UNIT = "'{year|quarter|month|week|day|day|hour|minute|second}'";
const DATE_PART = "{year|quarter|month|week|day|dow|doy}";
const CLOCK_PART = "{day|dow|hour|hour|minute}";
const ZONE = "'{UTC|Asia/Tokyo|America/New_York|Atlantic/Azores}'";
const FAR_DATE = "DATE '{9999-12-31|0001-01-01}'";
const DATE_TEMPLATE = "'{YYYY-MM-DD|Dy DD Mon YY|FMMonth FMDDth|IYYY IW ID|DDD Q WW W}'";
const CLOCK_TEMPLATE = "'{YYYY-MM-DD HH24:MI:SS.MS|HH12:MI am|Day SSSS}'";
const COMPARATOR = "{=|<|<=|>|>=}";

export const TIME: Family = {
  scalars: {
    date: [
      "({date} {+|-} {1|30})",
      // For the peers, the sum is a timestamp.
      { sql: `({date} {+|-} ${CALENDAR_STEP})`, peers: "CAST($1 $2 INTERVAL '$3' AS DATE)" },
      "CAST({timestamp} AS DATE)",
      "CAST({instant} AS DATE)",
      "({date} + CAST({integer} % 400 AS INT))",
    ],
    timestamp: [
      `({timestamp} {+|-} ${ANY_STEP})`,
      "({timestamp} {+|-} {interval})",
      `date_trunc(${UNIT}, {timestamp})`,
      "CAST({date} AS TIMESTAMP)",
      { sql: "to_local_time({instant})", peers: "CAST($1 AS TIMESTAMP)" },
      { sql: `to_local_time({instant} AT TIME ZONE ${ZONE})`, peers: "($1 AT TIME ZONE '$2')" },
      {
        sql: "date_bin(INTERVAL '{15 minutes|7 hours|2 days}', {timestamp}, TIMESTAMP '2001-01-01')",
        duckdb: "time_bucket(INTERVAL '$1', $2, TIMESTAMP '2001-01-01')",
      },
    ],
    instant: [
      `({instant} {+|-} ${ANY_STEP})`,
      `date_trunc(${UNIT}, {instant})`,
      "CAST({date} AS TIMESTAMPTZ)",
      "CAST({timestamp} AS TIMESTAMPTZ)",
    ],
    interval: ["({interval} {+|-} {interval})", "(- {interval})"],

    integer: [
      `CAST(extract(${DATE_PART} FROM {date}) AS INT)`,
      `CAST(extract(${CLOCK_PART} FROM {timestamp}) AS INT)`,
      `CAST(extract(${CLOCK_PART} FROM {instant}) AS INT)`,
      `CAST(extract(${CLOCK_PART} FROM {instant} AT TIME ZONE ${ZONE}) AS INT)`,
      "({date} - {date})",
      "(CAST(floor(extract(epoch FROM {instant})) AS BIGINT) % 100000)",
      "(CAST(floor(extract(epoch FROM {timestamp})) AS BIGINT) % 100000)",
    ],
    text: [
      "CAST({date} AS VARCHAR)",
      `to_char({date}, ${DATE_TEMPLATE})`,
      `to_char({timestamp}, ${CLOCK_TEMPLATE})`,
      `to_char({instant}, ${CLOCK_TEMPLATE})`,
    ],
    boolean: [
      `({timestamp} ${COMPARATOR} ${FAR_DATE})`,
      `({instant} ${COMPARATOR} ${FAR_DATE})`,
      `({timestamp} - {timestamp} ${COMPARATOR} INTERVAL '{0 seconds|90 minutes|1 day}')`,
      {
        sql: `({instant} - {instant} ${COMPARATOR} INTERVAL '{1 hour|24 hours}')`,
        // DuckDB counts the days of the calendar.
        duckdb: "(timezone('UTC', $1) - timezone('UTC', $2) $3 INTERVAL '$4')",
      },
    ],
  },
  aggregates: {},
};
