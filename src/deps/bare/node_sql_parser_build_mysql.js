export * from "node-sql-parser/build/mysql.js";
export { default } from "node-sql-parser/build/mysql.js";
