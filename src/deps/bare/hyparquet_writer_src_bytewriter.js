export * from "hyparquet-writer/src/bytewriter.js";
