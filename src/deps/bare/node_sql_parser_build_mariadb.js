export * from "node-sql-parser/build/mariadb.js";
export { default } from "node-sql-parser/build/mariadb.js";
