export { default } from "npm:node-sql-parser@5.4.0/build/bigquery.js";
