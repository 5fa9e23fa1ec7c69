export * from "node-sql-parser/build/bigquery.js";
export { default } from "node-sql-parser/build/bigquery.js";
