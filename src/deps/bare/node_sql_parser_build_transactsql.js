export * from "node-sql-parser/build/transactsql.js";
export { default } from "node-sql-parser/build/transactsql.js";
